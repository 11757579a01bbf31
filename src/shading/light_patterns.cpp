#include "scene/photometry.hpp"
#include "shading/environment.hpp"
#include "shading/lights/patterned.hpp"
#include "shading/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Float measured_share(const Photometry& lamp, const LaneVec& way, Mask active) {
  const auto lean = [](Float along, Float a, Float b)
                        GLINT_LAMBDA { return atan2_turns(along, sqrt(a * a + b * b)); };
  Float vertical, horizontal;
  if (lamp.type == Photometry::Type::c) {
    vertical = 0.25F - lean(way.z, way.x, way.y);
    horizontal = atan2_turns(way.y, way.x);
  } else if (lamp.type == Photometry::Type::b) {
    vertical = atan2_turns(way.y, way.z);
    horizontal = lean(way.x, way.y, way.z);
  } else {
    vertical = lean(way.y, way.x, way.z);
    horizontal = atan2_turns(way.x, way.z);
  }
  Float share = 0.0F;
  for (const int lane : EachLane(active))
    share.set(lane, lamp.share_at(360 * vertical[lane], 360 * horizontal[lane]));
  return share;
}

Rgb projected_color(const LightImage& image, const TextureRecord& texture, const LaneVec& way, Mask active) {
  if (image.shape == LightImage::Shape::equirectangular)
    return look_up_point(texture, globe_coordinates(way), active);
  if (image.shape == LightImage::Shape::equal_area)
    return look_up_point(texture, equal_area_coordinates({way.x, -way.y, way.z}), active);
  const Float depth = max(way.z, 1e-6F);
  const Float x = way.x / (depth * static_cast<float>(image.half_width));
  const Float y = way.y / (depth * static_cast<float>(image.half_height));
  active &= (way.z > 0.0F) & (max(abs(x), abs(y)) <= 1.0F);
  if (none(active)) return zero();
  const Rgb color = look_up_point(texture, {0.5F + 0.5F * x, 0.5F + 0.5F * y}, active);
  return only(active, image.even ? color * (1.0F / (depth * depth * depth)) : color);
}

}  // namespace

Rgb pattern_towards(const PatternedLight& light, const LaneVec& direction, Mask active) {
  const PatternedLight::Pattern& pattern = *light.pattern;
  const LaneVec way = transform_vector(pattern.to_local, direction);
  // Lanes that have no hit may hold anything.
  active &= dot(way, way) < 2.0F;
  Rgb color = one();
  if (pattern.texture != nullptr)
    color = max(projected_color(pattern.image, *pattern.texture, way, active), zero());
  if (pattern.photometry) color = color * measured_share(*pattern.photometry, way, active);
  return only(active, color);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
