#include "shading/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A long, thin footprint is covered by up to this many round ones.
constexpr int max_probes = 4;

/// -1 for a texel of the border.
GLINT_INLINE int wrapped_index(int index, int size, Texture::Wrap wrap) {
  if (index >= 0 && index < size) return index;
  switch (wrap) {
    case Texture::Wrap::repeat: return (index % size + size) % size;
    case Texture::Wrap::mirror: {
      const int in_pair = (index % (2 * size) + 2 * size) % (2 * size);
      return in_pair < size ? in_pair : 2 * size - 1 - in_pair;
    }
    case Texture::Wrap::clamp: return std::clamp(index, 0, size - 1);
    default: return -1;
  }
}

/// Of a single channel, within a texel.
GLINT_INLINE int index_of(Texture::Channel channel) {
  return static_cast<int>(channel) - static_cast<int>(Texture::Channel::red);
}

GLINT_INLINE Float4 read_texel(const Mipmap& image, const TexelRules& rules, const Mipmap::Level& grid, int x,
                               int y) {
  if (x < 0 || y < 0) return Float4{rules.border.x, rules.border.y, rules.border.z, 0};
  const Float4 texel = image.texel(grid, x, y);
  if (rules.channel == Texture::Channel::rgb) return texel;
  return Float4{} + texel[index_of(rules.channel)];
}

/// The two texels around a place along one axis, which is counted from the first texel's centre.
struct TexelPair {
  UInt index[2];  ///< Where not `inside`, they have yet to be wrapped.
  Float share;    ///< Of the second.
  Mask inside;

  GLINT_INLINE TexelPair(Float place, Float size, Texture::Wrap wrap) : share(saturate(fraction(place))) {
    Float low = floor(place);
    // Further out, the quotient could round to the next whole number.
    const Mask repeats = wrap == Texture::Wrap::repeat ? abs(low) < 0x1p22F : no_lanes();
    low = select(repeats, low - floor(low / size) * size, low);
    const Mask last = repeats & equal(low, size - 1.0F);
    index[0] = to_integer(low);
    index[1] = choose(last, 0U, index[0] + 1U);
    inside = last | ((low >= 0.0F) & (low < size - 1.0F));
  }
};

GLINT_INLINE TexelRules rules_of(const Texture& texture) {
  return {texture.wrap_u, texture.wrap_v, texture.border, texture.channel};
}

GLINT_INLINE Color rgb_of(Float4 texel) { return {texel[0], texel[1], texel[2]}; }
GLINT_INLINE Color rgb_of(float grey) { return Color::all(grey); }

GLINT_INLINE Point2 size_of_level(const Mipmap& image, UInt level) {
  const Float shrink = from_bits((UInt(127U) - level) << 23);  // 2 ^ -level
  return {max(floor(static_cast<float>(image.levels()[0].width) * shrink), 1.0F),
          max(floor(static_cast<float>(image.levels()[0].height) * shrink), 1.0F)};
}

/// The one texel of a level that holds each place.
Rgb nearest(const Mipmap& image, const TexelRules& rules, const Point2& at, UInt level, Mask active) {
  const Point2 size = size_of_level(image, level);
  const UInt x = TexelPair(at.u * size.u, size.u, rules.wrap_u).index[0],
             y = TexelPair((1.0F - at.v) * size.v, size.v, rules.wrap_v).index[0];
  Rgb color = zero();
  for (const int lane : EachLane(active)) {
    const Mipmap::Level& grid = image.levels()[level[lane]];
    color.set(lane, rgb_of(read_texel(image, rules, grid,
                                      wrapped_index(static_cast<int>(x[lane]), grid.width, rules.wrap_u),
                                      wrapped_index(static_cast<int>(y[lane]), grid.height, rules.wrap_v))));
  }
  return color;
}

/// Level 1 is passed over, since it may not be stored.
Rgb glance(const Mipmap& image, const TexelRules& rules, const Point2& at, Float texels, Mask active) {
  const auto last = static_cast<std::uint32_t>(image.levels().size() - 1);
  const UInt rounded = (as_bits(clamp(texels * std::numbers::sqrt2_v<float>, 1.0F, 1e30F)) >> 23) - 127U;
  const Mask coarse = active & (UInt(1U) < rounded), fine = except(active, coarse);
  const Rgb color =
      any(coarse) ? nearest(image, rules, at, choose(rounded < last, rounded, last), coarse) : zero();
  return any(fine) ? select(fine, bilinear(image, rules, at, 0U, fine), color) : color;
}

Rgb trilinear(const Mipmap& image, const TexelRules& rules, const Point2& at, Float level, Mask active) {
  const Float finer = floor(level);
  const Rgb sharp = bilinear(image, rules, at, to_integer(finer), active);
  const Mask between = active & (level > finer);
  if (none(between)) return sharp;
  return select(
      between, mix(sharp, bilinear(image, rules, at, to_integer(finer) + 1U, between), level - finer), sharp);
}

}  // namespace

Rgb bilinear(const Mipmap& image, const TexelRules& rules, const Point2& at, UInt level, Mask active) {
  const auto [width, height] = size_of_level(image, level);
  const TexelPair columns(at.u * width - 0.5F, width, rules.wrap_u),
      rows((1.0F - at.v) * height - 0.5F, height, rules.wrap_v);
  Rgb color = zero();
  const auto blend = [&](std::uint32_t which, const auto& texel_at) GLINT_LAMBDA {
    for (const int lane : EachLane(which)) {
      const Mipmap::Level& grid = image.levels()[level[lane]];
      decltype(texel_at(grid, 0, 0)) lines[2];
#pragma GCC unroll 2
      for (int i = 0; i < 2; ++i) {
        const auto y = static_cast<int>(rows.index[i][lane]);
        const auto start = texel_at(grid, static_cast<int>(columns.index[0][lane]), y);
        lines[i] = start + (texel_at(grid, static_cast<int>(columns.index[1][lane]), y) - start) *
                               columns.share[lane];
      }
      color.set(lane, rgb_of(lines[0] + (lines[1] - lines[0]) * rows.share[lane]));
    }
  };
  // The commonest kinds of lane each have a loop with no branches.
  const std::uint32_t plain = bits(active & columns.inside & rows.inside);
  const std::uint32_t stored = plain & ~bits(level < image.first_stored_level());
  const std::uint32_t finest = plain & bits(equal(level, 0U)), bytes = image.has_bytes() ? finest : 0;
  const std::uint32_t floats =
      rules.channel == Texture::Channel::rgb && image.has_linear_floats() ? finest : 0;
  if (rules.channel == Texture::Channel::rgb) {
    blend(stored, [](const Mipmap::Level& grid, int x, int y)
                      GLINT_LAMBDA { return Mipmap::stored_texel(grid, x, y); });
    blend(bytes,
          [&](const Mipmap::Level& /*grid*/, int x, int y) GLINT_LAMBDA { return image.byte_texel(x, y); });
    blend(floats,
          [&](const Mipmap::Level& /*grid*/, int x, int y) GLINT_LAMBDA { return image.float_texel(x, y); });
  } else {
    const int channel = index_of(rules.channel);
    blend(stored, [&](const Mipmap::Level& grid, int x, int y)
                      GLINT_LAMBDA { return Mipmap::stored_channel(grid, x, y, channel); });
    blend(bytes, [&](const Mipmap::Level& /*grid*/, int x, int y)
                     GLINT_LAMBDA { return image.byte_channel(x, y, channel); });
  }
  blend(bits(active) & ~stored & ~bytes & ~floats, [&](const Mipmap::Level& grid, int x, int y) GLINT_LAMBDA {
    return read_texel(image, rules, grid, wrapped_index(x, grid.width, rules.wrap_u),
                      wrapped_index(y, grid.height, rules.wrap_v));
  });
  return color;
}

Rgb look_up_image_point(const TextureRecord& texture, const Point2& at, Mask active) {
  return texture.filter == Texture::Filter::nearest
             ? nearest(*texture.mipmap, rules_of(texture), at, 0U, active)
             : bilinear(*texture.mipmap, rules_of(texture), at, 0U, active);
}

Rgb look_up_image(const TextureRecord& texture, const Point2& at, const LaneVec (&axes)[2], Mask active,
                  Mask glanced) {
  if (texture.filter != Texture::Filter::mipmap) return look_up_image_point(texture, at, active);
  const Mipmap& image = *texture.mipmap;
  const TexelRules rules = rules_of(texture);
  const LaneVec size =
      Vec3f{static_cast<float>(image.levels()[0].width), static_cast<float>(image.levels()[0].height), 0};
  const Float texels[2] = {length(axes[0] * size), length(axes[1] * size)};
  const LaneVec long_axis = select(texels[0] > texels[1], axes[0], axes[1]);
  const Float longer = max(texels[0], texels[1]);
  const Float probes = clamp(floor(longer / max(min(texels[0], texels[1]), 1.0F) + 0.5F), 1.0F, max_probes);
  glanced &= active;
  const Rgb rough = any(glanced) ? glance(image, rules, at, longer / probes, glanced) : zero();
  active = except(active, glanced);
  if (none(active)) return rough;
  const Float level =
      min(log2(clamp(longer / probes, 1.0F, 1e30F)), static_cast<float>(image.levels().size() - 1));
  Rgb total = zero();
  for (int probe = 0; probe < max_probes; ++probe) {
    const Mask probing = active & (probes > static_cast<float>(probe));
    if (none(probing)) break;
    const Float shift = (static_cast<float>(probe) + 0.5F) / probes - 0.5F;
    total += only(probing, trilinear(image, rules, {at.u + long_axis.x * shift, at.v + long_axis.y * shift},
                                     level, probing));
  }
  return select(glanced, rough, total * (1.0F / probes));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
