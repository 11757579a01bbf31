#include "shading/textures.hpp"

#include "shading/sampler.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

using Pattern = Texture::Pattern;
using Projection = Texture::Projection;

/// +1 on even unit cells and -1 on odd ones, averaged over `width`.
GLINT_INLINE Float square_wave(Float x, Float width) {
  const Float to_edge = abs(fraction(0.5F * x - 0.25F) * 2.0F - 1.0F) - 0.5F;
  return clamp(2.0F * to_edge / max(width, tiny), -1.0F, 1.0F) * saturate(2.0F - width);
}

Float checker(const Patch& patch, bool solid) {
  const LaneVec width = max(abs(patch.axes[0]), abs(patch.axes[1]));
  // Floors and walls often lie exactly between the cells of a solid checker, where rounding would decide.
  const LaneVec q = patch.center + LaneVec::all(solid ? 0x1p-10F : 0.0F);
  return 0.5F - 0.5F * square_wave(q.x, width.x) * square_wave(q.y, width.y) *
                    (solid ? square_wave(q.z, width.z) : 1.0F);
}

Float gradient(Float x, Texture::Wrap wrap) {
  if (wrap == Texture::Wrap::repeat) return fraction(x);
  if (wrap == Texture::Wrap::mirror) return 1.0F - abs(2.0F * fraction(0.5F * x) - 1.0F);
  return saturate(x);
}

/// Perlin, "Improving Noise", 2002, with a hash for its table. From about -1 to 1.
Float perlin_noise(const LaneVec& p) {
  const LaneVec cell{floor(p.x), floor(p.y), floor(p.z)};
  const LaneVec within = p - cell;
  const UInt x = to_integer(cell.x), y = to_integer(cell.y), z = to_integer(cell.z);
  Float corners[8];
  for (std::uint32_t i = 0; i < 8; ++i) {
    const UInt code =
        hash((x + (i & 1)) * 0x8DA6B343U + (y + (i >> 1 & 1)) * 0xD8163841U + (z + (i >> 2)) * 0xCB1AB31FU);
    const LaneVec d = within - LaneVec(Vec3f{static_cast<float>(i & 1), static_cast<float>(i >> 1 & 1),
                                             static_cast<float>(i >> 2)});
    // One of the twelve directions to the edges of a cube.
    const UInt left_out = ((code >> 16) * 3U) >> 16;
    const Float a = select(equal(left_out, 0U), d.z, d.x);
    const Float b = select(equal(left_out, 1U), d.z, d.y);
    corners[i] = select(has_any(code, 1U), -a, a) + select(has_any(code, 2U), -b, b);
  }
  const Float shares[3] = {within.x, within.y, within.z};
  for (int axis = 0, size = 4; axis < 3; ++axis, size /= 2) {
    const Float t = shares[axis];
    const Float fade = t * t * t * polynomial(t, 10.0F, -15.0F, 6.0F);
    for (int i = 0; i < size; ++i) corners[i] = mix(corners[2 * i], corners[2 * i + 1], fade);
  }
  return corners[0];
}

/// Octaves finer than `width` fade to their mean.
Float octaves_of_noise(LaneVec p, Float width, int octaves, bool absolute) {
  const float mean_value = absolute ? 0.22F : 0;
  Float total = 0.0F;
  float amplitude = 1;
  for (int octave = 0; octave < octaves; ++octave) {
    const Float value = perlin_noise(p);
    total += amplitude * mix(mean_value, absolute ? abs(value) : value, saturate(2.0F - 2.0F * width));
    // The shift keeps the octaves' lattices, where noise is 0, apart.
    p = p * 2.0F + LaneVec(Vec3f{0.37F, 0.59F, 0.83F});
    width *= 2.0F;
    amplitude /= 2;
  }
  return total;
}

Float noisy_pattern(const TextureRecord& texture, const Patch& patch) {
  const Float width = max(length(patch.axes[0]), length(patch.axes[1]));
  const LaneVec& q = patch.center;
  const bool absolute = texture.pattern == Pattern::turbulence || texture.pattern == Pattern::marble;
  const Float noise = octaves_of_noise(q, width, texture.octaves, absolute);
  if (texture.pattern == Pattern::noise) return saturate(0.5F + 0.5F * noise);
  if (texture.pattern == Pattern::turbulence) return saturate(noise);
  const Float sharpness = saturate(2.0F - 2.0F * width);
  if (texture.pattern == Pattern::marble) {
    // Thin veins of `low` in a field of `high`.
    return mix(0.76F, sqrt(abs(sin_turns(0.5F * (q.x + texture.distortion * noise)))), sharpness);
  }
  // A ring darkens slowly and ends abruptly.
  const Float ring = fraction(sqrt(q.x * q.x + q.z * q.z) + texture.distortion * noise);
  return mix(0.5F, min(ring / 0.8F, (1.0F - ring) / 0.2F), sharpness);
}

/// Each is moved at random within its cell.
Float dots(const LaneVec& q) {
  const Float x = floor(q.x + 0.5F), y = floor(q.y + 0.5F);
  const UInt code = hash(to_integer(x) * 0x8DA6B343U + to_integer(y) * 0xD8163841U);
  const auto shift = [](UInt byte)
                         GLINT_LAMBDA { return (to_float(byte & 255U) - 127.5F) * (0.15F / 127.5F); };
  const Mask within =
      square(q.x - x - shift(code >> 8)) + square(q.y - y - shift(code >> 16)) < 0.35F * 0.35F;
  return select(within & has_any(code, 1U), 1.0F, 0.0F);
}

HWY_NOINLINE Rgb nested_colors(const TextureRecord& texture, const Rgb& pattern, const Footprint& footprint,
                               Mask active) {
  const auto end = [&](Color color, const TextureRecord* map) GLINT_LAMBDA {
    return map != nullptr ? Rgb(color) * look_up(*map, footprint, active) : Rgb(color);
  };
  const Rgb low = end(texture.low, texture.low_record.get());
  const Rgb color = low + (end(texture.high, texture.high_record.get()) - low) * pattern;
  return texture.luminance ? Rgb::all(luminance(color)) : color;
}

GLINT_INLINE Rgb colored(const Texture& texture, const Rgb& pattern) {
  return Rgb(texture.low) + Rgb(texture.high - texture.low) * pattern;
}

}  // namespace

Patch projected(const TextureRecord& texture, const Footprint& footprint) {
  const TexturePoint(&axes)[2] = footprint.axes;
  Patch patch{footprint.center.position, {axes[0].position, axes[1].position}};
  if (texture.projection == Projection::uv) {
    patch = {{footprint.center.u, footprint.center.v, 0.0F},
             {{axes[0].u, axes[0].v, 0.0F}, {axes[1].u, axes[1].v, 0.0F}}};
  } else if (texture.projection == Projection::spherical || texture.projection == Projection::cylindrical) {
    const LaneVec p = patch.center - LaneVec(texture.center.as<float>());
    const Point2 globe = globe_coordinates(p);
    LaneVec of_u, of_v;
    globe_gradients(p, of_u, of_v);
    const bool cylindrical = texture.projection == Projection::cylindrical;
    if (cylindrical) of_v = Vec3f{0, 1, 0};
    patch.center = {globe.u, cylindrical ? p.y : globe.v, 0.0F};
    for (LaneVec& axis : patch.axes) axis = {dot(of_u, axis), dot(of_v, axis), 0.0F};
  }
  patch.center = transform_point(texture.to_texture, patch.center);
  for (LaneVec& axis : patch.axes) axis = transform_vector(texture.to_texture, axis);
  if (texture.projection != Projection::solid) patch.center.z = patch.axes[0].z = patch.axes[1].z = 0.0F;
  return patch;
}

Rgb look_up(const TextureRecord& texture, const Footprint& footprint, Mask active) {
  Patch patch = projected(texture, footprint);
  if (texture.filter != Texture::Filter::mipmap) patch.axes[0] = patch.axes[1] = zero();
  Rgb pattern;
  switch (texture.pattern) {
    case Pattern::image:
      pattern =
          look_up_image(texture, {patch.center.x, patch.center.y}, patch.axes, active, footprint.glanced);
      break;
    case Pattern::checker: pattern = Rgb::all(checker(patch, texture.projection == Projection::solid)); break;
    case Pattern::gradient: pattern = Rgb::all(gradient(patch.center.x, texture.wrap_u)); break;
    case Pattern::dots: pattern = Rgb::all(dots(patch.center)); break;
    case Pattern::mix:
      pattern = texture.amount_record ? look_up(*texture.amount_record, footprint, active) : one();
      break;
    case Pattern::attribute:
      pattern = footprint.hits != nullptr
                    ? look_up_attribute(texture.attribute, *footprint.geometry, *footprint.hits, active)
                    : zero();
      break;
    default: pattern = Rgb::all(noisy_pattern(texture, patch));
  }
  return texture.plain ? colored(texture, pattern) : nested_colors(texture, pattern, footprint, active);
}

Rgb look_up_point(const TextureRecord& texture, const Point2& uv, Mask active) {
  if (texture.pattern != Pattern::image || !texture.plain)
    return look_up(texture, Footprint::point({zero(), uv.u, uv.v}), active);
  const LaneVec at = transform_point(texture.to_texture, LaneVec{uv.u, uv.v, 0.0F});
  return colored(texture, look_up_image_point(texture, {at.x, at.y}, active));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
