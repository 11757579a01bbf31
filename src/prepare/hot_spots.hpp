#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/float_vector.hpp"

namespace glint {

/// A small place from which bounces bring much light, such as the inside of a lampshade. One that is far away
/// stands for a direction, such as that of the sun's sheen on a floor.
struct HotSpot {
  /// Floats could not tell what lies in a narrower cone.
  static constexpr float least_cap = 1e-4F;

  Vec3f center;
  float radius;

  /// By solid angle, of the directions that are aimed at it from a point.
  float density(Vec3f point, Vec3f direction) const {
    const Vec3f offset = center - point;
    const float square_distance = std::max(dot(offset, offset), 1e-30F);
    // Most directions are far off, which takes no root to tell.
    const float along = dot(offset, direction);
    if (along * std::abs(along) < 0.999F * square_distance - radius * radius &&
        square_distance > 1.01F * radius * radius)
      return 0;
    const float square_sine = std::min(radius * radius / square_distance, 1.0F);
    const float cap = std::max(square_sine / (1 + std::sqrt(1 - square_sine)), least_cap);
    const Vec3f chord = direction - offset / std::sqrt(square_distance);
    return dot(chord, chord) <= 2 * cap ? 1 / (2 * static_cast<float>(pi) * cap) : 0;
  }
};

inline constexpr std::size_t most_hot_spots = 4;

/// A bounce that has brought far more light than is usual where it started.
struct Flash {
  Vec3f point, direction;
  float reach;    ///< To its hit.
  float density;  ///< With which it was drawn.
  float noise;    ///< What it adds to the variance.
};

/// Those at which aiming would take away a good part of `all_noise`, that of all bounces together.
std::vector<HotSpot> find_hot_spots(std::vector<Flash> flashes, float all_noise);

}  // namespace glint
