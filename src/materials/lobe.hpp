#pragma once

#include "materials/part.hpp"

// A lobe is a part with `traits`, and for kernels a specialisation of Lobe. A layer's part also says whether
// it is `present()`.
namespace glint {

/// What a surface of index 1.5 reflects head-on.
inline constexpr float plastic_reflectance = 0.04F;
/// From this roughness on, Whitted's plastic shows no surroundings.
inline constexpr float matte_roughness = 0.5F;

struct LobeTraits {
  std::string_view name;     ///< "beckmann|cook_torrance" has a second name.
  bool peaked = false;       ///< Its highlight grows without bound as its roughness falls.
  bool has_fresnel = false;  ///< It shines at a slant even if `ks` is 0.
  bool anisotropic = false;  ///< It needs a tangent.
  bool veils = false;        ///< A layer that dims emission, and mirrors its surroundings under Whitted.
  /// A model that follows another renderer's formulas, whether or not they keep the light.
  bool literal = false;
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "materials/fresnel.hpp"
#include "simd/closed_set.hpp"
#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What lobes share, for each lane, with textures applied.
struct MaterialTerms {
  Rgb ka, kd, ks, km, kt, ke;
  Float exponent, roughness, metallic, wrap, ior, blur;
  /// The direction of growing u. Only for anisotropic lobes.
  LaneVec tangent;
  Facets facets;  ///< Only with a highlight or a metal.
  bool conserves_energy;
};

/// Unit vectors at a lit point: the normal, back along the ray, and to the light.
struct Directions {
  const LaneVec &n, &v, &l;
};

/// Directions in a frame whose +z is the normal, and the one halfway.
struct LocalDirections {
  LaneVec v, l, h;

  /// A density of half vectors as one of directions to the light.
  GLINT_INLINE Float per_light_direction(Float of_h) const { return of_h / (4.0F * v_dot_h()); }
  GLINT_INLINE Float v_dot_h() const { return max(dot(v, h), 1e-6F); }
};

/// Results count only for the lanes in `active`.
struct LobeQuery {
  const MaterialTerms& material;
  const Directions& at;
  Mask active;

  GLINT_INLINE Frame frame() const { return Frame::around(at.n); }
  GLINT_INLINE Frame tangent_frame() const { return frame_along(material.tangent); }
  GLINT_INLINE Frame frame_along(const LaneVec& tangent) const {
    const LaneVec y = normalized(cross(at.n, tangent));
    return {cross(y, at.n), y, at.n};
  }
  GLINT_INLINE LocalDirections within(const Frame& axes) const {
    LaneVec v = axes.to_local(at.v), l = axes.to_local(at.l);
    v.z = max(v.z, 1e-6F);
    l.z = max(l.z, 1e-6F);
    return {v, l, normalized(v + l)};
  }
  /// The mirror image of the view in a facet, whose normal is given within the frame.
  GLINT_INLINE LaneVec reflected_by(const Frame& axes, const LaneVec& facet) const {
    return axes.to_world(reflected(-within(axes).v, facet));
  }
};

/// What has become of the light on its way down through the layers of one material.
struct LayerLight {
  Float left;   ///< The share that no layer has reflected.
  Float clear;  ///< The share of what is emitted that gets out.
  Rgb ambient;  ///< What the layers reflect of ambient light.
};

/// A lobe for a packet. Every specialisation has:
///
/// - `Rgb evaluate(const LobeQuery&)`: pi f (n.l), where f is the BRDF.
/// - `LaneVec sample(const LobeQuery&, const Point2&)`: a direction to the light, which may lie below.
/// - `Float density(const LobeQuery&)`: by solid angle, of sample() giving the query's `l`.
///
/// A highlight also has `Float albedo_bound(const MaterialTerms&)`: no less than the share of light that it
/// reflects for ks = 1, from any direction. shading/layering.cpp finds the share itself. The others have
/// `Float albedo(const MaterialTerms&)`, a rough estimate of theirs. A layer has an `importance`, by which
/// that counts when a lobe is picked to sample, and if it veils, its `mirror_share()` and
/// `mirror_direction(query, random)`.
///
/// One with keys of its own keeps them in lanes. `clear(normal)` makes it absent, and `read(part, hits,
/// light)` sets the lanes of one material, from a LobeHits of shading/material_lanes.cpp. A literal one has
/// neither that nor an albedo: shading/literal_models.cpp finds both.
template <typename Part>
struct Lobe;

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
