#pragma once

#include <optional>
#include <string>

#include "shading/emitter.hpp"
#include "shading/light_tree.hpp"

namespace glint {

/// The glowing surfaces that the path tracer aims shadow rays at. It finds the others only by hitting them.
struct Emitters {
  std::vector<Emitter> list;  ///< In the order of their ids.
  LightTree tree;

  Emitters() = default;
  Emitters(std::vector<Emitter> in_order, const Geometry& geometry);

  /// The place in the list of what a ray has hit.
  std::optional<std::uint32_t> index_of(std::uint32_t id, std::uint32_t inner_id) const;
  std::span<const Emitter> within(std::uint32_t first_id, std::uint32_t end_id) const;
};

/// The list has those of gliding objects half-way.
Emitter glided(Emitter emitter, const Geometry& geometry, float share);

LightBound bound_of_emitter(const Emitter& emitter);

/// Those of all objects, or of these.
std::vector<Emitter> list_emitters(const SceneTables& tables, const std::string& simd);
std::vector<Emitter> list_emitters(const SceneTables& tables, std::span<const std::uint32_t> objects,
                                   const std::string& simd);

}  // namespace glint
