#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The material of each lane, with its textures applied.
struct MaterialLanes {
  std::uint32_t any_features, any_models;  ///< The unions over the lanes.
  UInt features, model_bit, index, medium;
  Rgb ka, kd, ks, km, kt, ke;
  Float exponent, roughness, roughness_v, metallic, wrap, ior, blur;
  /// The direction of growing u. Only for anisotropic models.
  LaneVec tangent;
  /// After conserve_energy: the share of light that is left for the highlight.
  Rgb spare;
  bool conserves_energy;

  GLINT_INLINE bool uses(std::uint32_t wanted) const { return (any_features & wanted) != 0; }
  GLINT_INLINE Mask with(std::uint32_t wanted) const { return has_any(features, wanted); }
};

/// Also applies bump and normal maps to the surface. `width` is that of the ray's cone at the hit.
void describe_material(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                       Surface& surface, MaterialLanes& material);

/// The hits that an alpha cut-out removes.
Mask cut_away(const SceneTables& tables, const Rays& rays, const Hits& hits, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
