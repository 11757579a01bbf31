#pragma once

#include "shading/scene_tables.hpp"
#include "simd/target.hpp"

namespace glint {

/// A place on a surface, in render space.
struct FurRoot {
  Vec3f position, normal;  ///< On the outer side.
  Color color;
  std::uint32_t object, primitive;
  Vec2f weights;  ///< On a triangle, of its second and third corner.
};

/// An endless sequence of lines through a box, along its axes. Where they cross a surface is spread evenly
/// over it, so they find roots on anything that rays can hit, with its colour there.
struct RootLines {
  Vec3f low, size;
  std::uint32_t seed;
};

GLINT_DECLARE_KERNELS(
    /// Those on the lines from `begin` up to `end`, in their order.
    std::vector<FurRoot> find_fur_roots(const SceneTables& tables, const RootLines& lines,
                                        std::uint32_t begin, std::uint32_t end))

}  // namespace glint
