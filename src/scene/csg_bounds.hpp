#pragma once

#include <span>
#include <unordered_map>

#include "scene/object.hpp"

namespace glint {

/// Where a half-space's box ends. Its square is still finite.
inline constexpr double boundless = 1e100;

inline bool is_endless(const Bounds& box) { return max_component(box.size()) >= boundless; }

/// What the boxes have in common.
Bounds overlap_of(const Bounds& a, const Bounds& b);

using MeshBounds = std::unordered_map<const Mesh*, Bounds>;

/// A box around each node, in the space of the whole. `objects` start with the whole, which its pieces
/// follow.
std::vector<Bounds> csg_node_bounds(std::span<const CsgNode> nodes, std::span<const Object> objects,
                                    MeshBounds& known);

/// Sets the box of each Csg from where its pieces are now.
void measure_csg(std::span<Object> objects);

}  // namespace glint
