#pragma once

#include "materials/lobes/microfacets.hpp"

namespace glint {

/// Below this slope, a surface is a mirror.
inline constexpr float least_slope = 1e-3F;

}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Where one facet sends the view, and how much of that no other facet stops.
struct FacetExits {
  Float cosine;  ///< Between the view and the facet.
  LaneVec back, on;
  Float free_back, free_on;
};

/// GGX or Beckmann facets that light meets only once (Walter et al., 2007). Directions are within a frame
/// whose +z is the normal, on the side of the view `v`.
struct FacetSet {
  Float along, across;  ///< Their alpha in x and y.
  Mask gaussian;
  Mask correlated;  ///< A high facet is likelier to be both seen and lit.

  GLINT_INLINE static FacetSet ggx(Float slope_x, Float slope_y) {
    return {max(slope_x, least_slope), max(slope_y, least_slope), no_lanes(), no_lanes()};
  }
  GLINT_INLINE void set(Mask where, const FacetSet& other) {
    along = select(where, other.along, along);
    across = select(where, other.across, across);
    gaussian = except(gaussian, where) | (other.gaussian & where);
    correlated = except(correlated, where) | (other.correlated & where);
  }
  GLINT_INLINE Float mean_slope() const { return 0.5F * (along + across); }

  Float distribution(const LaneVec& h) const;
  /// The density with which the facets in view reflect `v` about `h`.
  Float reflected_density(const LaneVec& v, const LaneVec& h) const;
  /// The share of the facets in view that `l` meets, from either side.
  Float lit(const LaneVec& v, const LaneVec& l) const;
  /// A normal, in proportion to its area as seen from `v`.
  LaneVec draw(const LaneVec& v, const Point2& random) const;
  /// Off such a facet. `eta` is the index on this side over that on the other; a `thin` sheet passes the
  /// mirror image of what it reflects.
  FacetExits exits(const LaneVec& v, Float eta, Mask thin, const Point2& random) const;

 private:
  /// Smith's Lambda.
  Float hidden_area(const LaneVec& w) const;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
