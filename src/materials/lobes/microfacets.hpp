#pragma once

#include "materials/lobe.hpp"

// What models of rough surfaces share. Distributions and Smith masking are from Walter et al., "Microfacet
// Models for Refraction through Rough Surfaces", 2007.
#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The least slope keeps a highlight wider than rounding.
GLINT_INLINE Float slope_of(Float roughness) { return max(roughness * roughness, 1e-3F); }

/// Beckmann's distribution times cos^4, which is also Ward's.
GLINT_INLINE Float gaussian_slopes(const LaneVec& h, Float alpha_x, Float alpha_y) {
  return exp(-(square(h.x / alpha_x) + square(h.y / alpha_y)) / square(h.z)) / (pi_f * alpha_x * alpha_y);
}

/// Of the directions that gaussian_normal reflects.
GLINT_INLINE Float gaussian_density(const LocalDirections& at, Float alpha_x, Float alpha_y) {
  return at.per_light_direction(gaussian_slopes(at.h, alpha_x, alpha_y) / (square(at.h.z) * at.h.z));
}

/// The share of the facets in view that are lit, from the masking of each direction alone. A high facet is
/// likelier to be both (Heitz, "Understanding the Masking-Shadowing Function in Microfacet-Based BRDFs",
/// 2014).
GLINT_INLINE Float lit_share(Float seen, Float lit) { return lit / max(seen + lit - seen * lit, tiny); }

/// Whitted's highlights take the two as independent, as his stored references do.
GLINT_INLINE Float lit_share(const MaterialTerms& m, Float seen, Float lit) {
  return m.conserves_energy ? lit_share(seen, lit) : lit;
}

/// Cook and Torrance, "A Reflectance Model for Computer Graphics", 1982.
struct CookTorrance {
  /// `facets` is the distribution times the masking of both directions.
  GLINT_INLINE static Rgb reflectance(const MaterialTerms& m, const LocalDirections& at, Float facets) {
    const Float cosine = dot(at.v, at.h);
    Rgb fresnel = schlick(m.ks, cosine);
    if (any(m.facets.special)) {
      const Rgb own = mix(dielectric_reflectance(m.facets, cosine), metal_reflectance(m.facets, cosine),
                          m.facets.metallic);
      fresnel = select(m.facets.special, own, fresnel);
    }
    return fresnel * (facets * (pi_f / 4) / at.v.z);
  }

  GLINT_INLINE static Float albedo_bound(const MaterialTerms& /*m*/) { return 1.0F; }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
