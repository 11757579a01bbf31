#pragma once

#include <cstdint>
#include <utility>

#include "base/float_vector.hpp"

// All that the kernels know of solids, which are traced one ray at a time, in double, by code that is the
// same for every instruction set.
namespace glint {

class SolidSet;

/// A hit on something else, which may lie in a solid's very surface. Between such, the ids decide.
struct RivalHit {
  static constexpr std::uint32_t absent = ~0U;

  float t = 0;
  std::uint32_t id = absent;
};

/// In render space.
struct SolidRay {
  Vec3f origin, direction;
  float t_min;
  RivalHit nearest;  ///< So far. Its t is the ray's end, even if it is absent.
  RivalHit passed;   ///< Only hits after it count.
};

/// As in Hits.
struct SolidHit {
  float t;
  std::uint32_t id, triangle;
  std::uint32_t material;  ///< Without flags.
  Vec3f normal;
  float detail[2], slack;
};

/// Whether the ray hits a solid before its end.
bool find_solid_hit(const SolidSet& solids, const SolidRay& ray, SolidHit& hit);

/// The low and the high corner of a box around them all.
std::pair<Vec3f, Vec3f> corners_around(const SolidSet& solids);

}  // namespace glint
