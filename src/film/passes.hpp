#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <string_view>

#include "base/float_vector.hpp"

// All that is known of a pass, but for its value: that is in integrators/observers/passes.cpp.
namespace glint {

/// In the order of `pass_table`.
enum class Pass {
  color,
  depth,
  normal,
  id,
  uv,
  albedo,
  ambient,
  diffuse,
  specular,
  shadow,
  z,
  position,
  material,
  motion,
  direct,
  indirect,
  emission
};

enum class Sampling {
  light,    ///< Each sample is the integrator's whole work.
  surface,  ///< The same camera rays, which end at their first hit.
  center,   ///< One such ray, through the centre of the pixel and of the lens.
};

/// The colours that stand for data in a display format.
namespace pass_picture {

/// Of each channel, in the pixels that are not all 0.
struct Range {
  Color least = Color::all(std::numeric_limits<float>::infinity()), most = -least;
};

/// White at the nearest hit and dark grey at the farthest, so that black is left for no hit. It is linear
/// in 1 / depth, or else a floor that reaches the horizon would take the whole range.
inline Color nearness(Color depth, Range range) {
  if (depth.x <= 0) return {};
  const double far = 1.0 / range.most.x, near = 1.0 / range.least.x;
  return Color::all(static_cast<float>(0.1 + 0.9 * (near > far ? (1.0 / depth.x - far) / (near - far) : 1)));
}

/// The box around all that is seen is the cube of colours.
inline Color place(Color point, Range range) {
  if (point == Color{}) return {};
  return (point - range.least) * (1 / std::max(max_component(range.most - range.least), 1e-30F));
}

/// Grey stands still, and the fastest reaches black or white.
inline Color flow(Color shift, Range range) {
  return Color::all(0.5F) +
         shift * (0.5F / std::max({max_component(range.most), max_component(-range.least), 1e-3F}));
}

inline Color direction(Color unit, Range /*range*/) {
  return unit == Color{} ? unit : unit * 0.5F + Color::all(0.5F);
}

/// Steps through the colour cube by Roberts's R3 sequence, which keeps any run of numbers far apart.
inline Color number(Color id, Range /*range*/) {
  if (id.x == 0) return {};
  const auto channel = [&](double step) {
    return static_cast<float>(0.2 + 0.8 * std::fmod(id.x * step, 1.0));
  };
  return {channel(0.8191725134), channel(0.6710436067), channel(0.5497004779)};
}

inline Color repeating(Color uv, Range /*range*/) {
  const auto repeated = [](double value) {
    return static_cast<float>(value == 1 ? 1 : value - std::floor(value));
  };
  return {repeated(uv.x), repeated(uv.y), 0};
}

}  // namespace pass_picture

struct PassTraits {
  /// In a display format: as the image is, with only its gamma, or with none.
  enum class Encoding { light, gamma, linear };

  /// In a 16-bit PNG: a picture, the number itself, or a depth in Display::depth_unit.
  enum class Levels { picture, numbers, depths };

  std::string_view name;
  std::string_view channels;  ///< Their names in an EXR of layers, a letter each.
  Sampling sampling;
  Encoding encoding;
  Color (*picture)(Color value, pass_picture::Range range) = nullptr;
  bool needs_range = false;  ///< Then the picture of a part depends on the whole image.
  Levels levels = Levels::picture;
};

inline constexpr auto pass_table = std::to_array<PassTraits>({
    {"color", "RGB", Sampling::light, PassTraits::Encoding::light},
    {"depth", "Z", Sampling::center, PassTraits::Encoding::linear, pass_picture::nearness, true,
     PassTraits::Levels::depths},
    {"normal", "XYZ", Sampling::center, PassTraits::Encoding::linear, pass_picture::direction},
    {"id", "V", Sampling::center, PassTraits::Encoding::linear, pass_picture::number, false,
     PassTraits::Levels::numbers},
    {"uv", "UV", Sampling::center, PassTraits::Encoding::linear, pass_picture::repeating},
    {"albedo", "RGB", Sampling::surface, PassTraits::Encoding::gamma},
    {"ambient", "RGB", Sampling::surface, PassTraits::Encoding::light},
    {"diffuse", "RGB", Sampling::surface, PassTraits::Encoding::light},
    {"specular", "RGB", Sampling::surface, PassTraits::Encoding::light},
    {"shadow", "V", Sampling::surface, PassTraits::Encoding::linear},
    {"z", "Z", Sampling::center, PassTraits::Encoding::linear, pass_picture::nearness, true,
     PassTraits::Levels::depths},
    {"position", "XYZ", Sampling::center, PassTraits::Encoding::linear, pass_picture::place, true},
    {"material", "V", Sampling::center, PassTraits::Encoding::linear, pass_picture::number, false,
     PassTraits::Levels::numbers},
    {"motion", "XY", Sampling::center, PassTraits::Encoding::linear, pass_picture::flow, true},
    {"direct", "RGB", Sampling::light, PassTraits::Encoding::light},
    {"indirect", "RGB", Sampling::light, PassTraits::Encoding::light},
    {"emission", "RGB", Sampling::light, PassTraits::Encoding::light},
});

constexpr const PassTraits& traits_of(Pass pass) { return pass_table[static_cast<std::size_t>(pass)]; }

}  // namespace glint
