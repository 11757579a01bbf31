#include "shading/sky.hpp"

#include "simd/lane_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

Rgb sky_radiance(const SkyModel& sky, const LaneVec& direction) {
  const LaneVec up = sky.up;
  Float height = dot(direction, up), fading = 1.0F;
  LaneVec seen = direction;
  const bool extends = sky.below == Daylight::Below::horizon;
  if (sky.stretch != 1 || extends) {
    const LaneVec level = direction - up * height;
    const Float aside = length(level), from_zenith = atan2_turns(aside, height);
    const Float turns = min(from_zenith / sky.stretch, extends ? 0.25F : 0.5F);
    height = cos_turns(turns);
    seen = up * height + level * (sin_turns(turns) / max(aside, tiny));
    const Float t = saturate(2.0F - 4.0F * from_zenith);
    if (extends) fading = t * t * (3.0F - 2.0F * t);
  }
  const Mask under = extends ? no_lanes() : height < 0.0F;
  height = max(height, 0.0F);
  const Float cosine = dot(seen, LaneVec(sky.sun));
  const Float angle = (2 * pi_f) * atan2_turns(length(cross(seen, LaneVec(sky.sun))), cosine);
  const auto term = [&](int index) GLINT_LAMBDA { return LaneVec(sky.terms[index]); };
  const LaneVec base = one() + term(8) * (term(8) - Rgb::all(2.0F * cosine));
  const auto peaked = [&](Float x)
                          GLINT_LAMBDA { return (1.0F + square(cosine)) / max(x * sqrt(abs(x)), 1e-9F); };
  const LaneVec xyz =
      term(9) * (one() + term(0) * exp(term(1) * (1.0F / (height + 0.01F)))) *
      (term(2) + term(3) * exp(term(4) * angle) + term(5) * square(cosine) +
       term(6) * LaneVec{peaked(base.x), peaked(base.y), peaked(base.z)} + term(7) * sqrt(height));
  const Rgb color{dot(xyz, LaneVec(sky.to_rgb[0])), dot(xyz, LaneVec(sky.to_rgb[1])),
                  dot(xyz, LaneVec(sky.to_rgb[2]))};
  return select(under, Rgb(sky.ground), max(color, zero()) * fading);
}

Rgb sun_disc(const SkyModel& sky, const LaneVec& direction, Float spread) {
  if (sky.cap == 0 || sky.risen == 0) return zero();
  const Float cap = max(square(spread) * 0.125F, sky.cap);
  const LaneVec chord = direction - LaneVec(sky.to_disc.as<float>());
  Mask within = 0.5F * dot(chord, chord) <= cap;
  if (sky.stretch == 1) within &= dot(direction, LaneVec(sky.up)) >= 0.0F;
  return only(within, Rgb(sky.sunlight) * (0.5F / (cap * (1.0F - 0.5F * cap))));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
