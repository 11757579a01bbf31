#pragma once

#include "materials/lobes/ggx.hpp"

namespace glint::part {

/// GGX facets that are rougher along one direction, as in KHR_materials_anisotropy. It takes the place of
/// Ggx.
struct Brushed {
  Textured<float> roughness_anisotropy, anisotropy_rotation, anisotropy_map{1};

  static constexpr LobeTraits traits{
      .name = "brushed", .peaked = true, .has_fresnel = true, .anisotropic = true};
  static void keys(const auto& add) {
    add(&Brushed::roughness_anisotropy,
        {"roughness_anisotropy", "For ggx: stretches the highlight along u", ranges::unit});
    add(&Brushed::anisotropy_rotation,
        {"anisotropy_rotation", "Turns the stretch from u towards v, in degrees", {-360, 360}});
    add(&Brushed::anisotropy_map, {"anisotropy_map",
                                   "The stretch's direction in red and green, and its strength in blue",
                                   {},
                                   MaterialKey::Kind::map});
  }
  bool present() const { return roughness_anisotropy.value > 0; }
  bool operator==(const Brushed&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Stretched by its slopes, the surface is a GGX one of slope 1 (Heitz, "Understanding the Masking-Shadowing
/// Function in Microfacet-Based BRDFs", 2014).
template <>
struct Lobe<part::Brushed> : CookTorrance {
  using Round = Lobe<part::Ggx>;

  LaneVec along;
  LaneVec slopes;  ///< Along, across, and 1.

  GLINT_INLINE void clear(const LaneVec& normal) {
    along = Frame::around(normal).x;
    slopes = one();
  }
  GLINT_INLINE void read(const part::Brushed& own, auto& hits, LayerLight& /*light*/) {
    Float turns = hits.value_of(own.anisotropy_rotation) * (1.0F / 360);
    Float strength = hits.value_of(own.roughness_anisotropy);
    if (own.anisotropy_map.texture != no_texture) {
      const Rgb stored = hits.value_of(Textured<Color>{Color::all(1), own.anisotropy_map.texture});
      turns += atan2_turns(stored.y - 0.5F, stored.x - 0.5F);
      strength *= stored.z * own.anisotropy_map.value;
    }
    const Frame axes = hits.tangents(own.anisotropy_map.texture);
    along = select(hits.group(), axes.x * cos_turns(turns) + axes.y * sin_turns(turns), along);
    const Float across = slope_of(hits.material.roughness);
    slopes = select(hits.group(), {mix(across, 1.0F, square(saturate(strength))), across, 1.0F}, slopes);
  }

  /// The distribution, times the masking of the view.
  GLINT_INLINE Float seen_facets(const LocalDirections& at) const {
    const LaneVec h{at.h.x / slopes.x, at.h.y / slopes.y, at.h.z};
    return Round::masking(at.v * slopes, 1.0F) / (pi_f * slopes.x * slopes.y * square(dot(h, h)));
  }
  Rgb evaluate(const LobeQuery& q) const {
    const LocalDirections at = q.within(q.frame_along(along));
    const Float lit = lit_share(Round::masking(at.v * slopes, 1.0F), Round::masking(at.l * slopes, 1.0F));
    return reflectance(q.material, at, seen_facets(at) * lit);
  }
  LaneVec sample(const LobeQuery& q, const Point2& random) const {
    const Frame frame = q.frame_along(along);
    return q.reflected_by(frame,
                          normalized(visible_ggx_normal(random, q.within(frame).v * slopes, 1.0F) * slopes));
  }
  Float density(const LobeQuery& q) const {
    const LocalDirections at = q.within(q.frame_along(along));
    return seen_facets(at) / (4.0F * at.v.z);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
