#pragma once

#include "materials/part.hpp"

namespace glint::part {

/// A texture whose MediumField has the stops.
struct Transfer {
  int texture = no_texture;

  bool operator==(const Transfer&) const = default;
};

/// Makes the EvenMedium vary from place to place, or glow. shading/volumes/ then traces it, where the
/// textures are looked up throughout the solid.
struct VaryingMedium {
  Textured<float> density{1};
  Transfer transfer;
  Textured<Color> scattering_tint{Color::all(1)};
  Textured<Color> emission;
  Textured<float> temperature;
  bool fields_in_world = false;  ///< If not, the textures lie in the object's own space.
  /// Whether the coefficients are for distances in that space, so that scaling keeps the look.
  bool scales_with_object = false;

  static void keys(const auto& add) {
    using enum MaterialKey::Kind;
    add(&VaryingMedium::density,
        {"density", "Multiplies scattering and absorption", ranges::not_negative, field});
    add(&VaryingMedium::transfer, {"transfer", "Maps values to colour and density", {}, field});
    add(&VaryingMedium::scattering_tint,
        {"scattering_tint", "The share of scattering that is not absorbed", {}, field});
    add(&VaryingMedium::emission, {"emission", "Radiance for each unit of distance inside", {}, field});
    add(&VaryingMedium::temperature,
        {"temperature", "In kelvin: the medium glows as a black body", ranges::not_negative, field});
  }
  bool operator==(const VaryingMedium&) const = default;
};

}  // namespace glint::part
