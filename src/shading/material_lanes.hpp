#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The material of each lane, with its textures applied.
struct MaterialLanes {
  std::uint32_t any_features;  ///< The union over the lanes.
  UInt features, index, medium;
  Rgb ka, kd, ks, km, kt, ke;
  Float exponent, roughness, roughness_v, metallic, wrap, ior, blur;
  /// The direction of growing u. Only for anisotropic models.
  Vec tangent;
  /// For the path tracer: the share of light that is left for the highlight.
  Rgb spare;
  bool conserves_energy;

  GLINT_INLINE bool uses(std::uint32_t wanted) const { return (any_features & wanted) != 0; }
  GLINT_INLINE Mask with(std::uint32_t wanted) const { return has_any(features, wanted); }
};

/// Also applies bump and normal maps to the surface. `width` is that of the ray's cone at the hit.
void describe_material(const Stage& stage, const Rays& rays, const Hits& hits, Float width, Surface& surface,
                       MaterialLanes& material);

/// The hits that an alpha cut-out removes.
Mask cut_away(const Stage& stage, const Rays& rays, const Hits& hits, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
