#pragma once

#include "scene/particles.hpp"

namespace glint {

/// The way of one particle, in closed form from one bounce to the next.
class ParticleFlight {
 public:
  /// It is followed up to `age`.
  ParticleFlight(const ParticleSystem& system, const Vec3& place, const Vec3& velocity, double age);

  Vec3 place_at(double age) const;
  /// Above the floor; infinite if there is none.
  double height_of(const Vec3& place) const;
  /// When it has come to rest; infinite if it has not.
  double rest_age() const { return rest_age_; }
  /// Against gravity.
  const Vec3& up() const { return up_; }

 private:
  struct Arc {
    double start;
    Vec3 place, velocity;
  };
  static constexpr int most_arcs = 12;

  /// Where it is, and how fast, `time` after the arc's start.
  Arc along(const Arc& arc, double time) const;

  const ParticleSystem& system_;
  Vec3 up_;
  std::array<Arc, most_arcs> arcs_;
  int last_ = 0;
  double rest_age_ = std::numeric_limits<double>::infinity();
};

}  // namespace glint
