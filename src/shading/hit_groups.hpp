#pragma once

#include "bvh/trace.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The lanes that hit one primitive.
struct HitGroup {
  std::uint32_t lane_bits;
  std::uint32_t primitive;  ///< Within its shape.
  std::size_t object;
  const Placement* placement;

  GLINT_INLINE Mask mask() const { return mask_of(lane_bits); }
  /// Calls write(put), where put(vector, value) sets the group's lanes. Scattered rays make small groups,
  /// for which writing lane by lane is much less work than selecting.
  template <typename Write>
  GLINT_INLINE void fill(bool lane_by_lane, const Write& write) const {
    if (lane_by_lane) {
      for (const int lane : EachLane(lane_bits))
        write([lane](auto& into, const auto& value) GLINT_LAMBDA { into.set(lane, value); });
    } else {
      const Mask where = mask();
      write([&]<typename Lanes>(Lanes& into, const auto& value)
                GLINT_LAMBDA { into = select(where, Lanes(value), into); });
    }
  }
};

/// A packet's hits by primitive. All are found, and their triangles fetched, before any is used, so that the
/// waits for memory overlap.
class HitGroups {
 public:
  GLINT_INLINE HitGroups(const Geometry& geometry, const Hits& hits, Mask active) {
    for (std::uint32_t left = bits(active); left != 0; ++size_) {
      const std::uint32_t id = hits.id[first(left)], inner_id = hits.inner_id[first(left)];
      const std::uint32_t group = left & bits(equal(hits.id, id) & equal(hits.inner_id, inner_id));
      left &= ~group;
      const std::size_t object = geometry.object_of(id);
      const Placement& placement = geometry.placement(object);
      groups_[size_] = {group, geometry.index_within(object, id, inner_id), object, &placement};
      if (const MeshShape* shape = placement.mesh())
        __builtin_prefetch(&shape->mesh->triangles[groups_[size_].primitive]);
    }
  }

  const HitGroup* begin() const { return groups_; }
  const HitGroup* end() const { return groups_ + size_; }
  bool scattered() const { return size_ > lanes / 4; }

  /// Starts to fetch the positions, and the entries of one more list, at the corners of all triangles.
  template <typename Value>
  GLINT_INLINE void fetch_corners(std::vector<Value> Mesh::*list) const {
    for (const HitGroup& group : *this) {
      const MeshShape* shape = group.placement->mesh();
      if (shape == nullptr || ((*shape->mesh).*list).empty()) continue;
      for (const std::uint32_t corner : shape->mesh->triangles[group.primitive]) {
        __builtin_prefetch(&shape->mesh->positions[corner]);
        __builtin_prefetch(&((*shape->mesh).*list)[corner]);
      }
    }
  }

 private:
  HitGroup groups_[lanes];
  int size_ = 0;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
