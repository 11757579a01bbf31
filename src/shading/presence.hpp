#pragma once

#include "bvh/holes.hpp"
#include "shading/surface.hpp"

// How much of a surface is there: 0 where it is cut away, else its opacity.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// At each hit. `width` is that of the ray's cone.
Float presence(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width, Mask active);

/// Where presence() is 0, on meshes that say so through their texture coordinates or their vertices.
class MeshHoles final : public Holes {
 public:
  /// Only cut-outs have holes, since an opacity depends on the width of the cone.
  GLINT_INLINE static MeshHoles for_cones(const SceneTables& tables) { return {tables, feature::cutout}; }
  /// For rays of no width.
  GLINT_INLINE static MeshHoles for_lines(const SceneTables& tables) {
    return {tables, feature::cutout | feature::blended};
  }

  /// Null if the scene has none.
  GLINT_INLINE const Holes* if_any() const { return tables_.uses(features_) ? this : nullptr; }

  Cover cover(const Primitive& primitive, const Float (&detail)[2], std::uint32_t crossing) const override;

 private:
  GLINT_INLINE MeshHoles(const SceneTables& tables, Features features)
      : Holes(tables.materials->tints.data()), tables_(tables), features_(features) {}

  const SceneTables& tables_;
  Features features_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
