#pragma once

#include <memory>
#include <string>

#include "base/transform.hpp"
#include "materials/part.hpp"

namespace glint {

struct Bitmap;
struct MediumField;

/// A colour that varies over a surface. It is looked up at a point q of texture space, which `projection`
/// and `transform` give.
struct Texture {
  enum class Pattern {
    image,       ///< `bitmap` over the unit square of (q.x, q.y), with y upwards.
    checker,     ///< Unit cells; the one at the origin is `low`.
    gradient,    ///< `low` at q.x = 0 to `high` at q.x = 1, wrapped by `wrap_u`.
    noise,       ///< Perlin noise, summed over `octaves`.
    turbulence,  ///< The same with absolute values.
    marble,      ///< Stripes of period 1 along q.x, bent by `distortion` times turbulence.
    wood,        ///< Rings of period 1 around the y axis, bent by `distortion` times noise.
    dots,        ///< A disc of radius 0.35 in about half of the unit cells.
    mix,         ///< What `amount` gives, or 1.
    attribute,   ///< The mesh's values of the name `attribute`, or with no name its vertex colours.
    field,       ///< `field`. Only for media.
  };
  /// p is the hit in the object's own space, before its transform.
  enum class Projection {
    uv,           ///< q = transform(u, v, 0): a mesh's coordinates, or a shape's natural ones.
    solid,        ///< q = transform(p).
    planar,       ///< q = transform(p) without z.
    spherical,    ///< q = transform(longitude, latitude, 0) of p - center about the y axis, each 0 to 1.
    cylindrical,  ///< q = transform(longitude, height, 0) of p - center about the y axis.
  };
  enum class Filter { nearest, bilinear, mipmap };
  enum class Wrap { repeat, mirror, clamp, border };
  /// A single channel is read as grey. A scalar takes the mean of `rgb`.
  enum class Channel { rgb, red, green, blue, alpha };

  Pattern pattern = Pattern::image;
  Projection projection = Projection::uv;
  Transform transform;
  Vec3 center;

  /// The result is low + (high - low) * pattern, for images too.
  Color low = Color::all(0);
  Color high = Color::all(1);

  std::shared_ptr<const Bitmap> bitmap;
  bool srgb = true;  ///< False for data maps. Alpha and float files are never decoded.
  Channel channel = Channel::rgb;
  Filter filter = Filter::mipmap;
  Wrap wrap_u = Wrap::repeat;
  Wrap wrap_v = Wrap::repeat;
  Color border;

  int octaves = 4;
  float distortion = 1;
  std::shared_ptr<const MediumField> field;

  /// Which of a mesh's sets of texture coordinates it takes, if the mesh has that many.
  int uv_set = 0;

  /// Each may be null. The first two multiply `low` and `high`. All have coordinates of their own.
  std::shared_ptr<const Texture> low_map, high_map, amount;
  std::string attribute;
  bool luminance = false;  ///< The result is the grey of its luminance.

  /// Whether it holds for this texture or any that is nested in it.
  bool any_within(const auto& holds) const {
    for (const Texture* nested : {low_map.get(), high_map.get(), amount.get()}) {
      if (nested != nullptr && nested->any_within(holds)) return true;
    }
    return holds(*this);
  }
};

/// Throws Error, with just the cause, if too many textures are nested in it.
void check_nesting(const Texture& texture);

/// No channel of its value is further from 0, as long as its images stay within 0 and 1.
float largest_value(const Texture& texture);

}  // namespace glint
