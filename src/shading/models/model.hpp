#pragma once

#include "shading/reflection.hpp"
#include "shading/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A reflection model is a specialisation of this, whose static functions give for the lanes in `active`:
///
/// - `Rgb evaluate(const HighlightQuery&)`: pi f (n.l), where f is the BRDF.
/// - `LaneVec sample(const HighlightQuery&, const Point2&)`: a direction to the light, in the shading frame.
/// - `Float density(const HighlightQuery&)`: by solid angle, of sample() giving the query's direction to the
/// light.
/// - `Float albedo_bound(const SceneTables&, const MaterialLanes&, Mask)`: no less than the share of light
/// that it
///   reflects for ks = 1, from any direction.
/// - `Float albedo(const MaterialLanes&)`: a rough estimate of the share that it does reflect.
template <ReflectionModel>
struct Highlight;

/// The tangent frame for anisotropic materials, and any frame about the normal for the rest.
GLINT_INLINE Frame shading_frame(const MaterialLanes& m, const LaneVec& n) {
  Frame frame = Frame::around(n);
  if (m.uses(feature::anisotropic)) {
    const Mask anisotropic = m.with(feature::anisotropic);
    const LaneVec y = normalized(cross(n, m.tangent));
    frame.x = select(anisotropic, cross(y, n), frame.x);
    frame.y = select(anisotropic, y, frame.y);
  }
  return frame;
}

/// Directions in the shading frame, where +z is the normal.
struct LocalDirections {
  LaneVec v, l, h;

  /// A density of half vectors as one of directions to the light.
  GLINT_INLINE Float per_light_direction(Float of_h) const { return of_h / (4.0F * v_dot_h()); }
  GLINT_INLINE Float v_dot_h() const { return max(dot(v, h), 1e-6F); }
};

struct HighlightQuery {
  const SceneTables& tables;
  const MaterialLanes& material;
  const Directions& at;
  Mask active;

  GLINT_INLINE LocalDirections local() const {
    const Frame frame = shading_frame(material, at.n);
    LaneVec v = frame.to_local(at.v), l = frame.to_local(at.l);
    v.z = max(v.z, 1e-6F);
    l.z = max(l.z, 1e-6F);
    return {v, l, normalized(v + l)};
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
