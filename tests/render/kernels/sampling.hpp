#pragma once

#include "integrators/rays/interaction.hpp"
#include "render/rendering.hpp"

// What the tests of samplers share.
namespace glint::HWY_NAMESPACE {

using testing::Random;

/// Pearson's statistic in standard deviations (Wilson and Hilferty, 1931). Thin cells are pooled.
inline double chi_square_deviations(const std::vector<double>& observed,
                                    const std::vector<double>& expected) {
  double statistic = 0, cells = 0, pooled_observed = 0, pooled_expected = 0;
  for (std::size_t i = 0; i < observed.size(); ++i) {
    if (expected[i] < 5) {
      pooled_observed += observed[i];
      pooled_expected += expected[i];
    } else {
      statistic += std::pow(observed[i] - expected[i], 2) / expected[i];
      ++cells;
    }
  }
  statistic += std::pow(pooled_observed - pooled_expected, 2) / std::max(pooled_expected, 5.0);
  return (std::cbrt(statistic / cells) - 1 + 2 / (9 * cells)) / std::sqrt(2 / (9 * cells));
}

/// A right sampler passes this in all but one run of 30,000.
inline constexpr double significant = 4;

inline Point2 random_point(Random& random) {
  return {static_cast<float>(random.between(1e-6, 1 - 1e-6)),
          static_cast<float>(random.between(1e-6, 1 - 1e-6))};
}

/// Counts drawn directions in cells of the hemisphere about +y, and compares with the density's integrals.
inline double deviations(const std::function<LaneVec(Random&)>& draw,
                         const std::function<Float(const LaneVec&)>& density) {
  constexpr int side = 10, steps = 14, samples = 10'000;
  Random random(7);
  std::vector<double> observed(side * side), expected(side * side);
  for (int i = 0; i < samples; ++i) {
    const Vec3f d = draw(random)[0];
    const double turns = std::atan2(d.z, d.x) / (2 * pi) + 0.5;
    if (d.y > 0)
      ++observed[std::min(static_cast<int>(d.y * side), side - 1) * side +
                 static_cast<int>(turns * side) % side];
  }
  for (int row = 0; row < side * steps; ++row) {
    for (int column = 0; column < side * steps; ++column) {
      const double y = (row + random.between(0, 1)) / (side * steps), ring = std::sqrt(1 - y * y);
      const double angle = 2 * pi * ((column + random.between(0, 1)) / (side * steps) - 0.5);
      const Vec3 d{ring * std::cos(angle), y, ring * std::sin(angle)};
      expected[row / steps * side + column / steps] +=
          density(d.as<float>())[0] * 2 * pi * samples / std::pow(side * steps, 2);
    }
  }
  return chi_square_deviations(observed, expected);
}

inline RayPacket ray_from(const LaneVec& origin, const LaneVec& direction) {
  RayPacket packet;
  start_packet(0, 1, packet);
  packet.rays = {origin, direction, 0.0F, render_reach};
  return packet;
}

inline Sampler random_sampler(Random& random) {
  return {static_cast<std::uint32_t>(random.between(0, 4e9)), 0U, 0};
}

/// A prepared scene, and the world's origin within it.
struct Prepared {
  SceneDescription description;
  PreparedScene scene;
  LaneVec origin;

  explicit Prepared(const std::string& members)
      : description(testing::described(
            R"("camera": {"eye": [0, 0, 0]}, "render": {"integrator": "path", "caustics": "paths"}, )" +
            members)),
        scene(prepare_scene(description, "auto", nullptr)),
        origin(scene.tables.space.point({}, "")) {}
};

}  // namespace glint::HWY_NAMESPACE
