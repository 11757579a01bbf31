#pragma once

#include "scene/settings.hpp"
#include "simd/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The greatest chance that a ray has of going on. With no max_depth, it is what ends rays that lose no
/// light: (64 / n)^2 of them reach bounce n, so they take 128 on average. The weight of those grows more
/// slowly than any loss shrinks it, which keeps the variance finite.
GLINT_INLINE Float endurance(const RenderSettings& settings, UInt bounces) {
  constexpr float safe_bounces = 64;
  if (settings.max_depth) return 1.0F;
  const Float n = to_float(bounces);
  return select(n < safe_bounces, 1.0F, n * n / ((n + 1.0F) * (n + 1.0F)));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
