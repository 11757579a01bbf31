#include "shading/relief.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A step across the surface that is well within a texel, and well above rounding.
Float fine_step(const TextureRecord& texture, const Coordinates& at) {
  const Patch rates = projected(texture, {at.footprint.center, {at.rates[0], at.rates[1]}, no_lanes()});
  const int texels = texture.bitmap ? std::max(texture.bitmap->width, texture.bitmap->height) : 512;
  return (1.0F / static_cast<float>(16 * std::clamp(texels, 64, 4096))) /
         max(max(length(rates.axes[0]), length(rates.axes[1])), 1e-6F);
}

/// Tilts the outward normal by the slope of the heights, from central differences. `scale` is their unit.
LaneVec bumped(const TextureRecord& texture, float height, Float scale, const Coordinates& coordinates,
               Float step, const LaneVec& outward, Mask group) {
  LaneVec tilt = zero();
  for (int k = 0; k < 2; ++k) {
    Footprint ahead = coordinates.footprint, behind = coordinates.footprint;
    ahead.glanced = behind.glanced = no_lanes();  // Single texels have no slope.
    ahead.center = ahead.center + coordinates.rates[k] * step;
    behind.center = behind.center + coordinates.rates[k] * -step;
    const Float rise = mean(look_up(texture, ahead, group) - look_up(texture, behind, group));
    tilt += coordinates.axes[k] * (rise * height * scale / (2.0F * step));
  }
  return select(dot(tilt, tilt) > 0.0F, normalized(outward - tilt + outward * dot(tilt, outward)), outward);
}

/// Eight bits cannot hold 0.5, so levels 127 and 128 both mean no tilt.
GLINT_INLINE Float decoded_slope(Float stored) {
  const Float slope = 2.0F * stored - 1.0F;
  return copy_sign(max(abs(slope) - 0.004F, 0.0F) / 0.996F, slope);
}

LaneVec normal_mapped(const TextureRecord& texture, float strength, bool exact, const Coordinates& at,
                      const LaneVec& outward, Mask group) {
  const Rgb stored = look_up(texture, at.footprint, group);
  const LaneVec local{decoded_slope(stored.x) * strength, decoded_slope(stored.y) * strength,
                      max(2.0F * stored.z - 1.0F, 1e-3F)};
  // The slopes are along the image's own axes, wherever its projection and transform have put them.
  const Patch rates = projected(texture, {at.footprint.center, {at.rates[0], at.rates[1]}, no_lanes()});
  Frame frame = tangent_frame(at.axes[0] * rates.axes[0].x + at.axes[1] * rates.axes[1].x,
                              at.axes[0] * rates.axes[0].y + at.axes[1] * rates.axes[1].y, outward);
  if (exact) {
    frame = tangent_frame(at.u_gradient, at.v_gradient, outward);
    frame.y = cross(outward, frame.x);
  }
  frame = with_own_tangent(frame, at);  // The map was baked for them.
  return select(abs(local.x) + abs(local.y) > 0.0F, normalized(frame.to_world(local)), outward);
}

}  // namespace

Frame tangent_frame(const LaneVec& u_gradient, const LaneVec& v_gradient, const LaneVec& normal) {
  const LaneVec along_u = cross(v_gradient, normal);
  const LaneVec tangent = select(dot(along_u, along_u) > tiny, normalized(along_u), Frame::around(normal).x);
  const LaneVec x = select(dot(tangent, u_gradient) < 0.0F, -tangent, tangent);
  const LaneVec y = cross(normal, x);
  return {x, select(dot(y, v_gradient) < 0.0F, -y, y), normal};
}

Frame with_own_tangent(const Frame& outward, const Coordinates& at) {
  if (none(at.has_tangent)) return outward;
  const LaneVec across = at.tangent - outward.z * dot(at.tangent, outward.z);
  const Mask own = at.has_tangent & (dot(across, across) > 1e-6F);
  const LaneVec x = select(own, normalized(across), outward.x);
  return {x, select(own, cross(outward.z, x) * at.handedness, outward.y), outward.z};
}

LaneVec with_relief(const TexturedHits& at, MaterialTextures& textures, const part::Relief& relief,
                    const LaneVec& normal) {
  const bool exact = relief.relief != ReliefRule::filtered;
  const Mask group = textures.group();
  const Float side = select(at.surface.inside, -1.0F, 1.0F);
  LaneVec outward = normal * side;
  if (const int map = relief.normal_map.texture; map != no_texture)
    outward = normal_mapped(textures[map], relief.normal_map.value, exact, textures.coordinates_of(map),
                            outward, group);
  if (const int map = relief.bump.texture; map != no_texture) {
    const Coordinates& own = textures.coordinates_of(map);
    const Float step =
        exact ? fine_step(textures[map], own) : max(0.5F * own.step, 16.0F * at.surface.margin);
    const Float scale = exact ? Float(static_cast<float>(at.tables.space.scale)) : own.scale;
    outward = bumped(textures[map], relief.bump.value, scale, own, step, outward, group);
  }
  LaneVec tilted = outward * side;
  // The view meets the far slope of a groove in place of one that faces away.
  if (relief.relief == ReliefRule::shadowed)
    tilted = select(dot(tilted, at.rays.direction) >= 0.0F, -reflected(tilted, normal), tilted);
  return select(group & (sum(abs(tilted - normal)) > 0.0F), turned_to_viewer(tilted, at.rays.direction),
                normal);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
