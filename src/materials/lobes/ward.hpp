#pragma once

#include "materials/lobes/microfacets.hpp"

namespace glint::part {

/// Ward, "Measuring and Modeling Anisotropic Reflection", 1992.
struct Ward {
  std::optional<Textured<float>> roughness_v;

  static constexpr LobeTraits traits{.name = "ward", .peaked = true, .anisotropic = true};
  static void keys(const auto& add) {
    add(&Ward::roughness_v, {"roughness_v", "For ward: along v; the roughness by default", ranges::unit});
  }
  bool operator==(const Ward&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Ward> {
  Float slope_v;

  GLINT_INLINE void clear(const LaneVec& /*normal*/) { slope_v = 1.0F; }
  GLINT_INLINE void read(const part::Ward& ward, auto& hits, LayerLight& /*light*/) {
    const Float roughness = ward.roughness_v ? hits.value_of(*ward.roughness_v) : hits.material.roughness;
    slope_v = select(hits.group(), slope_of(roughness), slope_v);
  }

  GLINT_INLINE Rgb evaluate(const LobeQuery& q) const {
    const MaterialTerms& m = q.material;
    const LocalDirections at = q.within(q.tangent_frame());
    // Ward's mean of the cosines lets the albedo grow without bound at grazing angles; their maximum keeps it
    // below ks.
    const Float cosines = m.conserves_energy ? max(at.v.z, at.l.z) : sqrt(at.v.z * at.l.z);
    return m.ks * (gaussian_slopes(at.h, slope_of(m.roughness), slope_v) * (pi_f / 4) * at.l.z / cosines);
  }
  GLINT_INLINE LaneVec sample(const LobeQuery& q, const Point2& random) const {
    return q.reflected_by(q.tangent_frame(),
                          gaussian_normal(random, slope_of(q.material.roughness), slope_v));
  }
  GLINT_INLINE Float density(const LobeQuery& q) const {
    return gaussian_density(q.within(q.tangent_frame()), slope_of(q.material.roughness), slope_v);
  }
  GLINT_INLINE static Float albedo_bound(const MaterialTerms& /*m*/) { return 1.0F; }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
