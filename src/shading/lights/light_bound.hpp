#pragma once

#include "base/float_vector.hpp"

namespace glint {

/// Where one or more sources of light lie, which way they shine, and about how brightly.
struct LightBound {
  Vec3f center, half_size;
  /// What a white surface that faces them shows at the distance d: `steady` + `falling` / (d^2 +
  /// `softening`).
  float steady = 0, falling = 0, softening = 0;
  /// Each faces a unit direction within `spread` of `axis`, and shines where the cosine from that is above
  /// `least_cosine`. The defaults stand for light in all directions.
  Vec3f axis;
  float spread = 1, least_cosine = 0;
  bool two_sided = false;
};

}  // namespace glint
