#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "shapes/sphere.hpp"

namespace glint {

struct ParticleSystem;

/// The particles of a system at one time.
struct Swarm {
  struct Ball {
    Vec3 center;
    float radius;
    std::uint32_t shade;  ///< Its material, counted from the object's.
  };
  std::vector<Ball> balls;
  Bounds bounds;
  /// Only if it was made for a span of time: the way of each ball in it, of which its centre is the middle.
  std::vector<Vec3f> drifts;
};

/// Many spheres in one object. Each pose of the scene gives it a new swarm. In the tree they are Spheres.
struct Particles {
  std::shared_ptr<const ParticleSystem> system;
  std::shared_ptr<const Swarm> swarm = std::make_shared<const Swarm>();

  static constexpr ShapeTraits traits{.primitive = "particle",
                                      .primitives = "particles",
                                      .curved = true,
                                      .takes_any_transform = true,
                                      .in_tree = false};

  /// A transform that stretches moves them apart, but leaves them round.
  static double growth_under(const Transform& map) {
    return std::min({length(map.column(0)), length(map.column(1)), length(map.column(2))});
  }
  Sphere placed(const Transform& map, std::uint32_t index) const {
    const Swarm::Ball& ball = swarm->balls[index];
    return {map.point(ball.center), ball.radius * growth_under(map)};
  }

  Bounds bounds() const { return swarm->bounds; }
  double reach(const Vec3& direction) const {
    double farthest = -std::numeric_limits<double>::infinity();
    for (const Swarm::Ball& ball : swarm->balls)
      farthest = std::max(farthest, Sphere{ball.center, ball.radius}.reach(direction));
    return farthest;
  }

  std::uint32_t primitive_count() const { return static_cast<std::uint32_t>(swarm->balls.size()); }
  Bounds primitive_bounds(const Transform& map, std::uint32_t index) const {
    return placed(map, index).bounds();
  }
  void write(const RecordWriter& record, const Transform& map, std::uint32_t index) const {
    placed(map, index).write(record, {}, 0);
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Each is a globe of its own.
inline Chart chart_of(const Particles& particles, const ChartQuery& at) {
  const Swarm::Ball& ball = particles.swarm->balls[at.primitive];
  return chart_of(Sphere{ball.center, ball.radius}, at);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
