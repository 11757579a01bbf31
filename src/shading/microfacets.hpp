#pragma once

#include "shading/reflection.hpp"

// Distributions and Smith masking from Walter et al., "Microfacet Models for Refraction through Rough
// Surfaces", 2007.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

inline constexpr std::uint32_t blinn_phong_model = feature::model(ReflectionModel::blinn_phong);
inline constexpr std::uint32_t phong_model = feature::model(ReflectionModel::phong);
inline constexpr std::uint32_t ggx_model = feature::model(ReflectionModel::ggx);
inline constexpr std::uint32_t beckmann_model = feature::model(ReflectionModel::beckmann);
inline constexpr std::uint32_t ward_model = feature::model(ReflectionModel::ward);
inline constexpr std::uint32_t lafortune_model = feature::model(ReflectionModel::lafortune);

/// The least slope keeps a highlight wider than rounding.
GLINT_INLINE Float slope_of(Float roughness) { return max(roughness * roughness, 1e-3F); }

/// The tangent frame for anisotropic materials, and any frame about the normal for the rest.
GLINT_INLINE Frame shading_frame(const MaterialLanes& m, const Vec& n) {
  Frame frame = Frame::around(n);
  if (m.uses(ward_model | lafortune_model)) {
    const Mask anisotropic = m.with(ward_model | lafortune_model);
    const Vec y = normalized(cross(n, m.tangent));
    frame.x = select(anisotropic, cross(y, n), frame.x);
    frame.y = select(anisotropic, y, frame.y);
  }
  return frame;
}

/// Directions and slopes in the shading frame.
struct Microfacets {
  Vec v, l, h;
  Float alpha, alpha_y;

  GLINT_INLINE static Microfacets of(const MaterialLanes& m, const Directions& at) {
    const Frame frame = shading_frame(m, at.n);
    Vec v = frame.to_local(at.v), l = frame.to_local(at.l);
    v.z = max(v.z, 1e-6F);
    l.z = max(l.z, 1e-6F);
    return {v, l, normalized(v + l), slope_of(m.roughness),
            slope_of(select(m.with(ward_model), m.roughness_v, m.roughness))};
  }

  GLINT_INLINE Float ggx_distribution() const {
    return square(alpha / (h.x * h.x + h.y * h.y + square(alpha * h.z))) * (1 / pi_f);
  }

  /// Beckmann's distribution times cos^4, which is also Ward's.
  GLINT_INLINE Float gaussian_slopes() const {
    return exp(-(square(h.x / alpha) + square(h.y / alpha_y)) / square(h.z)) / (pi_f * alpha * alpha_y);
  }

  GLINT_INLINE Float ggx_masking(const Vec& w) const {
    return 2.0F * w.z / (w.z + sqrt(square(alpha) * (w.x * w.x + w.y * w.y) + w.z * w.z));
  }

  GLINT_INLINE Float beckmann_masking(const Vec& w) const {
    const Float a = min(w.z / max(alpha * sqrt(w.x * w.x + w.y * w.y), tiny), 1.6F);
    return min(a * (3.535F + 2.181F * a) / polynomial(a, 1.0F, 2.276F, 2.577F), 1.0F);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
