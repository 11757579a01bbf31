#pragma once

#include <fmt/core.h>

#include <random>

#include "render/renderer.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

// `members` are the top-level members of a version 1 scene. `settings` are overrides, as for --set.
namespace glint::testing {

using Settings = std::vector<std::string>;

std::string json(Vec3 v);
SceneDescription described(const std::string& members, const Settings& settings = {});
Image rendered(const SceneDescription& scene, Pass pass = Pass::color, const std::string& simd = "auto");
Image rendered(const std::string& members, const Settings& settings = {}, Pass pass = Pass::color);

/// The colour of one ray: that of a single, very narrow pixel with one sample, unless `settings` say more.
Vec3 seen(const std::string& members, Vec3 eye, Vec3 direction, const Settings& settings = {},
          Pass pass = Pass::color);

Vec3 pixel_of(const Image& image, int x, int y);
Vec3 mean_of(const Image& image);
/// The pixels in which a channel differs by more than `tolerance`, or is NaN.
int differing_pixels(const Image& a, const Image& b, double tolerance);

/// Writes a PFM whose texel at the column x and the row y from the top is color_at(x, y). Returns its path in
/// quotes.
std::string write_map(const Scratch& folder, const std::string& name, int width, int height,
                      const std::function<Vec3(int, int)>& color_at);

/// Equal to a colour if each channel is within `tolerance` of it, relative to the largest channel.
struct Near {
  Vec3 color;
  double tolerance = 2e-5;

  friend bool operator==(Vec3 actual, const Near& expected) {
    return is_finite(actual) && max_component(abs(actual - expected.color)) <=
                                    expected.tolerance * max_component(abs(expected.color));
  }
};

inline Near grey(double value, double tolerance = 2e-5) { return {Vec3::all(value), tolerance}; }

/// The same numbers with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) * 0x1p-32;
  }
  Vec3 point(double reach) {
    return {between(-reach, reach), between(-reach, reach), between(-reach, reach)};
  }
  Vec3 direction() { return normalized(point(1)); }

 private:
  std::mt19937 engine_;
};

/// The direction at `polar` degrees from +y, turned by `azimuth` degrees from +x towards -z.
inline Vec3 tilted(double polar, double azimuth = 0) {
  const double sine = std::sin(radians(polar));
  return {sine * std::cos(radians(azimuth)), std::cos(radians(polar)), -sine * std::sin(radians(azimuth))};
}

/// The form factor of an a by b rectangle, from a parallel element at distance 1 below one of its corners.
inline double corner_form_factor(double a, double b) {
  const double ra = std::hypot(1.0, a), rb = std::hypot(1.0, b);
  return (a / ra * std::atan(b / ra) + b / rb * std::atan(a / rb)) / (2 * pi);
}

/// What white GGX facets reflect in one bounce. Those of slope t are seen with the density
/// 2 t alpha^2 / (alpha^2 + t^2)^2, and send the light out at twice their angle.
inline double head_on_ggx_albedo(double alpha) {
  double total = 0;
  for (int i = 0; i < 1000; ++i) {
    const double t = (i + 0.5) / 1000, density = 2 * t * std::pow(alpha / (alpha * alpha + t * t), 2);
    total += density * 2 / (1 + std::hypot(1, alpha * 2 * t / (1 - t * t))) / 1000;
  }
  return total;
}

/// Replaces the material by what change(its draft) leaves.
void edit(Material& material, const auto& change) {
  MaterialDraft draft = material.draft();
  change(draft);
  material = draft;
}

/// The plane y = 0, as an object with the given keys of a material.
std::string floor_of(const std::string& material);

}  // namespace glint::testing

template <>
struct Catch::StringMaker<glint::Vec3> {
  static std::string convert(glint::Vec3 v) { return glint::testing::json(v); }
};

template <>
struct Catch::StringMaker<glint::testing::Near> {
  static std::string convert(const glint::testing::Near& near) { return glint::testing::json(near.color); }
};
