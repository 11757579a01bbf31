#pragma once

#include "materials/lobes/ggx.hpp"

namespace glint::part {

/// A clear varnish of index 1.5, with GGX facets. How much it reflects is settled by the direction of view.
struct Clearcoat {
  Textured<float> clearcoat, clearcoat_roughness, clearcoat_normal_map{1};

  static constexpr LobeTraits traits{.name = "clearcoat", .peaked = true, .veils = true};
  static void keys(const auto& add) {
    add(&Clearcoat::clearcoat,
        {"clearcoat", "The share of the surface that has a clear varnish", ranges::unit});
    add(&Clearcoat::clearcoat_roughness, {"clearcoat_roughness", "That of the varnish", ranges::unit});
    add(&Clearcoat::clearcoat_normal_map,
        {"clearcoat_normal_map", "Like normal_map, for the varnish", {}, MaterialKey::Kind::map});
  }
  bool present() const { return clearcoat.value > 0; }
  bool operator==(const Clearcoat&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Clearcoat> {
  using Ggx = Lobe<part::Ggx>;
  /// Its narrow highlight is hard to find otherwise.
  static constexpr float importance = 2;

  Float share, roughness;
  Float gain;      ///< Makes up for the light that its facets hide from each other.
  LaneVec normal;  ///< It follows the mesh's normals, and not the relief below.

  GLINT_INLINE void clear(const LaneVec& before_relief) {
    share = roughness = 0.0F;
    gain = 1.0F;
    normal = before_relief;
  }
  GLINT_INLINE void read(const part::Clearcoat& coat, auto& hits, LayerLight& light) {
    normal = hits.tilted(normal, coat.clearcoat_normal_map);
    // Schlick's Fresnel term.
    const Float slant = saturate(1.0F - dot(normal, hits.view()));
    const Float own = saturate(hits.value_of(coat.clearcoat)) *
                      (plastic_reflectance + (1 - plastic_reflectance) * square(square(slant)) * slant);
    share = select(hits.group(), light.left * own, share);
    roughness = select(hits.group(), saturate(hits.value_of(coat.clearcoat_roughness)), roughness);
    light.left *= 1.0F - own;
    light.clear *= 1.0F - own;
  }

  GLINT_INLINE Rgb evaluate(const LobeQuery& q) const {
    const LocalDirections at = q.within(Frame::around(normal));
    const Float lit = lit_share(q.material, Ggx::masking(at.v, slope_of(roughness)),
                                Ggx::masking(at.l, slope_of(roughness)));
    return Rgb::all(pi_f * share * density(q) * lit * gain);
  }
  GLINT_INLINE LaneVec sample(const LobeQuery& q, const Point2& random) const {
    return Ggx::bounce(q, Frame::around(normal), random, slope_of(roughness));
  }
  GLINT_INLINE Float density(const LobeQuery& q) const {
    const LocalDirections at = q.within(Frame::around(normal));
    const Float facets =
        Ggx::distribution(at.h, slope_of(roughness)) * Ggx::masking(at.v, slope_of(roughness));
    return select((share > 0.0F) & (dot(normal, q.at.l) > 0.0F), facets / (4.0F * at.v.z), 0.0F);
  }
  GLINT_INLINE Float albedo(const MaterialTerms& /*m*/) const { return share; }

  /// It fades with roughness as a metal's mirror does.
  GLINT_INLINE Float mirror_share() const { return share * square(1.0F - roughness); }
  GLINT_INLINE LaneVec mirror_direction(const LobeQuery& q, const Point2& random) const {
    return Ggx::bounce(q, Frame::around(normal), random, square(roughness));
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
