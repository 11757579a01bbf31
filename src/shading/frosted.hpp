#pragma once

#include "shading/specular.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The lanes whose mirror is a rough lobe, which lights can light.
GLINT_INLINE Mask frosted_lanes(const MaterialLanes& m) {
  return m.uses(feature::frosted) ? m.with(feature::frosted) & (m.blur > 0.0F) : no_lanes();
}

/// Those that spread what they let through. A solid with the index of what is around it does not.
GLINT_INLINE Mask spreads_through(const MaterialLanes& m, const Boundary& boundary) {
  const Mask glass = frosted_lanes(m) & m.with(feature::transmission);
  return none(glass) ? glass : except(glass, except(equal(boundary.eta, 1.0F), m.with(feature::thin)));
}

/// `km` and `kt` with `blur`: GGX facets that reflect and refract (Walter et al., "Microfacet Models for
/// Refraction through Rough Surfaces", 2007), with height-correlated masking. What one facet sends into
/// another leaves in a broad lobe, so that none is lost (Kulla and Conty, "Revisiting Physically Based
/// Shading at Imageworks", 2017). A thin sheet passes the mirror image of what it reflects.
///
/// The glass of a literal model has that model's facets instead, and no broad lobe.
///
/// What is refracted is radiance over the square of the index, so light and sight go through it alike.
class Frosted {
 public:
  /// `boundary` is read only for transparent materials.
  Frosted(const Surface& surface, const MaterialLanes& material, const Boundary& boundary,
          const LaneVec& direction);

  /// The lanes that spread light to the far side, or else to the near one.
  GLINT_INLINE Mask spreading(bool through) const { return (through ? passing_ : active_) | literal_; }

  /// Replaces the rays that it spreads. Their shares have the mean of evaluate() over all directions.
  void sample(const Sampler& sampler, SpecularRays& rays) const;
  /// pi f |n.l|, where `l` is on that side of the true surface.
  Rgb evaluate(const LaneVec& l, bool through, Mask active) const;
  /// About that of sample() going where evaluate() has given `value`, by solid angle.
  GLINT_INLINE Float density(const Rgb& value) const { return mean(value) * per_value_; }

 private:
  Rgb reflection(const LaneVec& l, Mask active) const;
  Rgb transmission(const LaneVec& l, Mask active) const;
  /// The share that leaves towards `l`, of what the facets in view send there.
  Float unblocked(const LaneVec& l) const;
  /// The distribution of facets, times the masking of both directions, over the view's cosine.
  Float facets(const LaneVec& h, const LaneVec& l) const;

  /// As evaluate() and sample(), for the `literal_` lanes.
  Rgb literal_value(const LaneVec& l, bool through, Mask active) const;
  void sample_literal(const Sampler& sampler, SpecularRays& rays) const;

  /// The broad lobes.
  enum class Broad { mirror, glass_near, glass_far };
  void for_each_table(Broad lobe, Mask active, const auto& visit) const;
  /// pi times the density of leaving at this cosine.
  Float broad_shape(Broad lobe, Float cosine, Mask active) const;
  LaneVec broad_direction(Broad lobe, const Point2& random, Mask active) const;

  const Surface& surface_;
  const MaterialLanes& m_;
  Mask literal_ = no_lanes();
  Mask active_, passing_, thin_, solid_;  ///< Of the other lanes.
  Mask tilted_;                           ///< The normal is not the true one.
  Frame frame_;
  LaneVec view_;  ///< Within the frame, as are the directions of private functions.
  Float alpha_, eta_, per_value_;
  Rgb face_;
  /// From the view: what is blocked on a mirror and on the glass, and how much of the latter gets through.
  Float mirror_blocked_ = 0.0F, glass_blocked_ = 0.0F, crossing_ = 0.0F;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
