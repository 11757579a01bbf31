#pragma once

#include "bvh/geometry.hpp"
#include "bvh/tree.hpp"
#include "simd/lane_vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Tells traversal where surfaces are cut away. A ray through foliage then needs one walk of the tree, not
/// one for each leaf that it slips past.
class Holes {
 public:
  /// As in Hits.
  struct Primitive {
    std::uint32_t id, inner_id, material;
  };
  /// In doubt, a crossing is `there` and not `opaque`, which leaves it to the caller of the traversal.
  struct Cover {
    std::uint32_t there, opaque;  ///< A bit a lane.
  };

  GLINT_INLINE bool may_be_in(std::uint32_t material) const {
    return tints_[material & material_flag::index] == holed_tint;
  }
  /// For crossings of one primitive whose material they may be in. `detail` is as in Crossing.
  virtual Cover cover(const Primitive& primitive, const Float (&detail)[2], std::uint32_t crossing) const = 0;

 protected:
  /// `tints` is as for find_blockers.
  GLINT_INLINE explicit Holes(const std::uint32_t* tints) : tints_(tints) {}
  ~Holes() = default;

 private:
  const std::uint32_t* tints_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
