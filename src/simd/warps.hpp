#pragma once

#include "simd/lane_math.hpp"

// Maps from the unit square to directions about +z. Densities are by solid angle.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The direction at the given angle from +z, turned about it.
GLINT_INLINE LaneVec polar_direction(Float sine, Float cosine, Float turns) {
  return {sine * cos_turns(turns), sine * sin_turns(turns), cosine};
}

/// What is left of a random number once it has been compared with `chance`: a new one.
GLINT_INLINE Float stretched_choice(Float random, Float chance) {
  const Mask below = random < chance;
  return clamp(select(below, random, random - chance) / max(select(below, chance, 1.0F - chance), tiny),
               0x1p-24F, 1 - 0x1p-24F);
}

/// Density cos / pi.
GLINT_INLINE LaneVec cosine_direction(const Point2& random) {
  return polar_direction(sqrt(random.u), sqrt(1.0F - random.u), random.v);
}

/// Density (exponent + 1) cos^exponent / (2 pi).
GLINT_INLINE LaneVec power_cosine_direction(const Point2& random, Float exponent) {
  const Float cosine = min(exp2(log2(random.u) / (exponent + 1.0F)), 1.0F);
  return polar_direction(sqrt(1.0F - cosine * cosine), cosine, random.v);
}

GLINT_INLINE Float power_cosine_density(Float cosine, Float exponent) {
  return select(cosine > 0.0F, (exponent + 1.0F) * (0.5F / pi_f) * pow(min(cosine, 1.0F), exponent), 0.0F);
}

/// Density 1 / (2 pi cap), where `cap` is 1 - cos of the cone's half-angle: 2 for the whole sphere.
GLINT_INLINE LaneVec cone_direction(const Point2& random, Float cap) {
  const Float drop = random.u * cap;
  return polar_direction(sqrt(max(drop * (2.0F - drop), 0.0F)), 1.0F - drop, random.v);
}

/// The `cap` of a sphere as seen from outside it.
GLINT_INLINE Float cap_of_sphere(Float square_radius, Float square_distance) {
  const Float square_sine = min(square_radius / square_distance, 1.0F);
  return max(square_sine / (1.0F + sqrt(1.0F - square_sine)), tiny);
}

/// A GGX microfacet normal, in proportion to its area as seen from `view` (Dupuy and Benyoub, "Sampling
/// Visible GGX Normals with Spherical Caps", 2023).
GLINT_INLINE LaneVec visible_ggx_normal(const Point2& random, const LaneVec& view, Float alpha) {
  const LaneVec stretched = normalized({view.x * alpha, view.y * alpha, view.z});
  const LaneVec half = cone_direction(random, 1.0F + stretched.z) + stretched;
  return normalized({half.x * alpha, half.y * alpha, max(half.z, 1e-7F)});
}

/// A microfacet normal whose slopes are Gaussian: Beckmann's and Ward's distribution.
GLINT_INLINE LaneVec gaussian_normal(const Point2& random, Float alpha_x, Float alpha_y) {
  const Float slope = sqrt(max(-log(random.u), 0.0F));
  return normalized({slope * alpha_x * cos_turns(random.v), slope * alpha_y * sin_turns(random.v), 1.0F});
}

/// `direction`, or its mirror image if it lies below the plane with normal `up`.
GLINT_INLINE LaneVec folded_above(const LaneVec& direction, const LaneVec& up) {
  const Float height = dot(direction, up);
  return select(height < 0.0F, direction - up * (2.0F * height), direction);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
