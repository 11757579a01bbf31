#pragma once

#include <memory>

#include "base/transform.hpp"
#include "materials/part.hpp"

namespace glint {

struct Bitmap;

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

  /// Which of a mesh's sets of texture coordinates it takes, if the mesh has that many.
  int uv_set = 0;
};

}  // namespace glint
