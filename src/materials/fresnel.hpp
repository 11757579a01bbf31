#pragma once

#include "simd/lane_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What the facets of a highlight are made of: a dielectric, and in part a metal.
struct Facets {
  Rgb dielectric, metal;  ///< What each reflects head-on.
  Float metallic;
  Float cover;      ///< The share of the dielectric that is not glass, which reflects by itself.
  Float roughness;  ///< One for all directions, to blur a mirror by.
  /// Where Schlick's term of `ks` does not tell what they reflect. What follows is there only if any is.
  Mask special;
  Mask conducting, filmed;
  Float grazing;  ///< What the dielectric reflects edge-on.
  Rgb eta, k;
  Float film, film_ior, film_thickness;  ///< The share that has a film, its index, and nanometres.

  GLINT_INLINE void start(const Rgb& ks, Float own_roughness) {
    dielectric = ks;
    metal = zero();
    metallic = 0.0F;
    cover = 1.0F;
    roughness = own_roughness;
    special = conducting = filmed = no_lanes();
  }
};

/// Schlick, "An Inexpensive BRDF Model for Physically-based Rendering", 1994.
GLINT_INLINE Float schlick_weight(Float cosine) {
  const Float slant = saturate(1.0F - cosine);
  return square(square(slant)) * slant;
}
GLINT_INLINE Rgb schlick(const Rgb& head_on, Float cosine, Float grazing = 1.0F) {
  return mix(head_on, Rgb::all(grazing), schlick_weight(cosine));
}

/// Fresnel's equations for unpolarised light.
GLINT_INLINE Float fresnel_reflectance(Float cos_in, Float cos_out, Float eta) {
  const Float across = (eta * cos_in - cos_out) / max(eta * cos_in + cos_out, tiny);
  const Float along = (cos_in - eta * cos_out) / max(cos_in + eta * cos_out, tiny);
  return 0.5F * (across * across + along * along);
}

/// By Snell's law. Below 0 beyond the critical angle.
GLINT_INLINE Float square_cosine_out(Float cos_in, Float eta) {
  return 1.0F - eta * eta * (1.0F - cos_in * cos_in);
}

/// Both together. `eta` is the index on the light's side over that on the other.
Float boundary_reflectance(Float cosine, Float eta);

/// Fresnel's equations for unpolarised light, from air onto the complex index eta + i k.
Rgb conductor_reflectance(const Rgb& eta, const Rgb& k, Float cosine);

/// For light that meets a facet at this cosine.
Rgb dielectric_reflectance(const Facets& facets, Float cosine);
Rgb metal_reflectance(const Facets& facets, Float cosine);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
