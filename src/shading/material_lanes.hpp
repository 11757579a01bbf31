#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A clearcoat and a sheen, for one direction of view.
struct Layers {
  Float below;  ///< The share of light that they leave to the rest of the material.
  Float coat;   ///< The share that the coat reflects.
  Float coat_roughness;
  LaneVec coat_normal;
  Rgb sheen;  ///< Its colour, less what the coat takes.
  Float sheen_roughness, sheen_albedo;
  /// How often a sample of the highlight follows each.
  Float coat_chance, sheen_chance;
};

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
  /// Only if the material uses feature::layers. All terms but `ks` are already dimmed by them.
  Layers layers;

  GLINT_INLINE bool uses(std::uint32_t wanted) const { return (any_features & wanted) != 0; }
  GLINT_INLINE Mask with(std::uint32_t wanted) const { return has_any(features, wanted); }
};

/// Also applies bump and normal maps to the surface. `width` is that of the ray's cone at the hit.
void describe_material(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                       Surface& surface, MaterialLanes& material);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
