#pragma once

#include "shading/texture_table.hpp"
#include "simd/lane_math.hpp"

namespace glint {
struct Geometry;
}  // namespace glint

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

struct Hits;

/// A place on an object, or the difference of two.
struct TexturePoint {
  LaneVec position;  ///< In the object's own space.
  Float u, v;

  GLINT_INLINE TexturePoint operator*(Float s) const { return {position * s, u * s, v * s}; }
  GLINT_INLINE TexturePoint operator+(const TexturePoint& b) const {
    return {position + b.position, u + b.u, v + b.v};
  }
};

/// The patch of surface that a ray stands for.
struct Footprint {
  TexturePoint center;
  TexturePoint axes[2];  ///< From side to side.
  /// The lanes of paths that have been spread. Their samples average over far more than a footprint, so one
  /// texel will do.
  Mask glanced;
  /// For attributes. Null if no ray has found the place.
  const Geometry* geometry = nullptr;
  const Hits* hits = nullptr;

  GLINT_INLINE static Footprint point(const TexturePoint& at) {
    const TexturePoint nothing{zero(), 0.0F, 0.0F};
    return {at, {nothing, nothing}, no_lanes()};
  }
};

/// A footprint in texture space.
struct Patch {
  LaneVec center;
  LaneVec axes[2];
};

Patch projected(const TextureRecord& texture, const Footprint& footprint);

/// The texture's colour, averaged over the footprint as far as its filter does that.
Rgb look_up(const TextureRecord& texture, const Footprint& footprint, Mask active);

/// A mesh's values of this name, or with no name its vertex colours. Black where there are none.
Rgb look_up_attribute(const std::string& name, const Geometry& geometry, const Hits& hits, Mask active);

/// As look_up for a footprint of no size, if the texture goes by_uv_alone.
Rgb look_up_point(const TextureRecord& texture, const Point2& uv, Mask active);

/// How texels are read.
struct TexelRules {
  Texture::Wrap wrap_u, wrap_v;
  Color border;
  Texture::Channel channel = Texture::Channel::rgb;
};

/// Interpolates within one level a lane. (0, 0) is the bottom left corner of the image.
Rgb bilinear(const Mipmap& image, const TexelRules& rules, const Point2& at, UInt level, Mask active);

/// At the finest level.
Rgb look_up_image_point(const TextureRecord& texture, const Point2& at, Mask active);

/// `axes` are those of the footprint in texture space, and `glanced` is as in Footprint.
Rgb look_up_image(const TextureRecord& texture, const Point2& at, const LaneVec (&axes)[2], Mask active,
                  Mask glanced);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
