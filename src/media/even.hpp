#pragma once

#include "materials/part.hpp"

namespace glint::part {

/// The colour of a thick piece, and how far light goes in it between turns.
struct Subsurface {
  Color color, radius;

  bool operator==(const Subsurface&) const = default;
};

/// The same throughout its solid. Light falls by exp(-(absorption + scattering) * distance).
struct EvenMedium {
  struct Record {
    Color extinction, scattering;
    float anisotropy;

    bool operator==(const Record&) const = default;
  };

  Color absorption, scattering;
  float anisotropy = 0;
  Subsurface subsurface;  ///< If the coefficients were chosen to give it.

  static void keys(const auto& add) {
    using enum MaterialKey::Kind;
    add(&EvenMedium::absorption, {"absorption", "For each unit of distance inside"});
    add(&EvenMedium::scattering, {"scattering", "For each unit of distance inside", {}, inside});
    add(&EvenMedium::anisotropy, {"anisotropy", "Henyey and Greenstein's g", {-0.99, 0.99}});
    add(&EvenMedium::subsurface, {"subsurface", "Sets scattering, absorption and kt", {}, inside});
  }
  bool dims() const { return max_component(absorption + scattering) > 0; }
  bool scatters() const { return max_component(scattering) > 0; }
  Record record(const auto& per_length) const {
    return {per_length(absorption + scattering), per_length(scattering), anisotropy};
  }
  bool operator==(const EvenMedium&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
#include "media/stretch.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

using EvenRecord = part::EvenMedium::Record;

GLINT_INLINE Rgb transmittance_of(const EvenRecord& medium, const Stretch& way) {
  return exp(Rgb(medium.extinction) * -way.length);
}
GLINT_INLINE Float draw_distance(const EvenRecord& medium, const Stretch& /*way*/, const Rgb& channel_chance,
                                 const Point2& random) {
  const Color& rates = medium.extinction;
  const Float rate = select(random.v < channel_chance.x, rates.x,
                            select(random.v < channel_chance.x + channel_chance.y, rates.y, rates.z));
  return -log(random.u) / max(rate, tiny);
}
GLINT_INLINE Rgb density_at(const EvenRecord& /*medium*/, const Stretch& /*way*/) { return one(); }
GLINT_INLINE Float phase_of(const EvenRecord& medium, Float cosine) {
  return henyey_greenstein(medium.anisotropy, cosine);
}
GLINT_INLINE LaneVec draw_turn(const EvenRecord& medium, const Point2& random) {
  return henyey_greenstein_direction(medium.anisotropy, random);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
