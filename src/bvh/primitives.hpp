#pragma once

#include "bvh/geometry.hpp"

namespace glint {

/// How many ids the placement takes.
std::uint32_t primitive_count(const Placement& placement);

// Of the placement's primitive `index`:
/// What its record holds at field::material.
std::uint32_t material_field(const Placement& placement, std::uint32_t index);
void write_record(const RecordWriter& record, const Placement& placement, std::uint32_t id,
                  std::uint32_t index);

/// The tree over those of the placements' primitives that have bounds. The others are as for build_layer.
Tree build_primitive_tree(const Geometry& geometry, std::span<const Role> roles = {},
                          std::uint32_t layer = 0);

}  // namespace glint
