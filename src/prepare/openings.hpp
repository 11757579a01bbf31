#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/float_vector.hpp"

namespace glint {

/// A rectangle through which a room sees the sky, such as a window or a door.
struct Opening {
  Vec3f center, normal;  ///< The normal points out of the room.
  std::array<Vec3f, 2> half_edges;
  std::array<Vec3f, 2> duals;  ///< Their dot products with an offset from the centre are 1 at the rim.
  float area;

  /// `across` is a unit vector at right angles to the normal.
  static Opening around(Vec3f center, Vec3f normal, Vec3f across, Vec2f half_size);

  bool lets_out(Vec3f point, Vec3f direction) const;
  /// About its solid angle times the cosine, from a surface with the given normal. OpeningAim does the same.
  float view_from(Vec3f point, Vec3f facing) const;
};

/// The way of a trial path from a surface to the sky.
struct Escape {
  Vec3f point, direction;
};

inline constexpr std::size_t most_openings = 16;

/// The rectangles through which the escapes crowd, which should all matter about as much. They are sought
/// parallel to the commonest of the room's `normals`, and near the box from `low` to `high`.
std::vector<Opening> find_openings(std::vector<Escape> escapes, std::span<const Vec3f> normals, Vec3f low,
                                   Vec3f high);

}  // namespace glint
