#pragma once

#include "bvh/render_space.hpp"
#include "shading/lights/light_bound.hpp"

namespace glint {

/// A parallelogram that shines to one side.
struct AreaLight {
  Vec3f corner, normal;
  std::array<Vec3f, 2> edges;
  std::array<Vec3f, 2> duals;  ///< Their dot products with an offset from the corner are shares of the edges.
  float area;
  /// Whether nearby points sample it evenly by solid angle, and not by area. Only for a rectangle.
  bool by_solid_angle = false;

  static constexpr bool has_surface = true;

  AreaLight(const Light& light, const RenderSpace& space)
      : corner(space.point(light.position, light.name_in_errors())) {
    space.point(light.position + light.edges[0] + light.edges[1], light.name_in_errors());
    const Vec3 u = light.edges[0] * space.scale, v = light.edges[1] * space.scale;
    const Vec3 unit = normalized(cross(u, v));
    const double size = std::max(length(cross(u, v)), 1e-30);
    normal = unit.as<float>();
    edges = {u.as<float>(), v.as<float>()};
    duals = {(cross(v, unit) / size).as<float>(), (cross(unit, u) / size).as<float>()};
    area = static_cast<float>(size);
  }
  static bool has_size() { return true; }
  Vec3f center() const { return corner + (edges[0] + edges[1]) * 0.5F; }
  bool is_rectangle() const { return std::abs(dot(normalized(edges[0]), normalized(edges[1]))) < 1e-4F; }
  LightBound bound(float brightness) const {
    return {.center = center(),
            .half_size = (abs(edges[0]) + abs(edges[1])) * 0.5F,
            .falling = brightness * area / static_cast<float>(pi),
            .axis = normal,
            .spread = 0};
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shading/lights/light_sample.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A rectangular light as points see it, with x and y along its edges (Urena, Fajardo and King, "An
/// Area-Preserving Parametrization for Spherical Rectangles", 2013).
class SphericalRectangle {
 public:
  HWY_NOINLINE SphericalRectangle(const AreaLight& light, const LaneVec& point)
      : width_(length(light.edges[0])), depth_(length(light.edges[1])) {
    const LaneVec to_corner = LaneVec(light.corner) - point;
    x_ = dot(to_corner, LaneVec(light.edges[0] / width_));
    y_ = dot(to_corner, LaneVec(light.edges[1] / depth_));
    height_ = -dot(to_corner, LaneVec(light.normal));
    // From further away, sampling by area is as good, and cheaper.
    const Float square_distance = square(x_ + width_ / 2) + square(y_ + depth_ / 2) + square(height_);
    wide_ = (height_ > 1e-4F * width_) & (square_distance < 2 * (width_ * width_ + depth_ * depth_));
    before_ = turns_ = 1.0F;
    if (none(wide_)) return;
    before_ = strip_up_to(x_);
    turns_ = strip_up_to(x_ + width_) - before_;
    wide_ &= turns_ > 1e-3F;
  }

  /// The points that sample it by solid angle.
  GLINT_INLINE Mask wide() const { return wide_; }
  GLINT_INLINE Float density() const { return (0.5F / pi_f) / turns_; }

  /// A place on the light, in shares of its edges.
  HWY_NOINLINE Point2 sample(const Point2& random) const {
    const Float turns = before_ + random.u * turns_;
    const Float low = sine_of(y_, height_), high = sine_of(y_ + depth_, height_);
    const Float chord =
        sqrt(max(square(high - low) + 4.0F * low * high * square(sin_turns(0.5F * turns)), tiny));
    const Float x = clamp(height_ * tangent_of(sin_turns(turns) / chord), x_, x_ + width_);
    const Float reach = sqrt(x * x + height_ * height_);
    const Float y = reach * tangent_of(mix(sine_of(y_, reach), sine_of(y_ + depth_, reach), random.v));
    return {saturate((x - x_) / width_), saturate((y - y_) / depth_)};
  }

 private:
  GLINT_INLINE static Float sine_of(Float opposite, Float adjacent) {
    return opposite / sqrt(opposite * opposite + adjacent * adjacent);
  }
  GLINT_INLINE static Float tangent_of(Float sine) { return sine / sqrt(max(1.0F - sine * sine, 1e-12F)); }

  /// The solid angle over 2 pi of the light's strip from 0 to `x`.
  HWY_NOINLINE Float strip_up_to(Float x) const {
    const auto up_to = [&](Float y) GLINT_LAMBDA {
      return atan2_turns(x * y, height_ * sqrt(x * x + y * y + height_ * height_));
    };
    return up_to(y_ + depth_) - up_to(y_);
  }

  float width_, depth_;
  Float x_, y_, height_;
  Float before_, turns_;
  Mask wide_;
};

inline void sample_kind(const AreaLight& light, Color color, const LaneVec& point, const Point2& random,
                        LightSample& sample) {
  Point2 place = random;
  Mask wide = no_lanes();
  Float even_density = 0.0F;
  if (light.by_solid_angle) {
    const SphericalRectangle seen(light, point);
    wide = seen.wide();
    if (any(wide)) {
      const Point2 even = seen.sample(random);
      place = {select(wide, even.u, random.u), select(wide, even.v, random.v)};
      even_density = seen.density();
    }
  }
  sample.aim(LaneVec(light.corner) - point + LaneVec(light.edges[0]) * place.u +
             LaneVec(light.edges[1]) * place.v);
  sample.normal = light.normal;
  const Float cosine = -dot(sample.direction, sample.normal);
  sample.set_radiance(color, select(wide, even_density, square(sample.distance) / (light.area * cosine)),
                      cosine > 1e-6F);
}

GLINT_INLINE Mask meet_kind(const AreaLight& light, const Rays& rays, Float& t, Float& density) {
  const LaneVec to_light = LaneVec(light.corner) - rays.origin;
  const Float cosine = -dot(rays.direction, LaneVec(light.normal));
  t = -dot(to_light, LaneVec(light.normal)) / cosine;
  const LaneVec offset = rays.direction * t - to_light;
  Mask within = cosine > 1e-6F;
  for (const Vec3f& dual : light.duals) within &= abs(dot(offset, LaneVec(dual)) - 0.5F) <= 0.5F;
  density = t * t / (light.area * cosine);
  if (light.by_solid_angle && any(within & (t > 0.0F))) {
    const SphericalRectangle seen(light, rays.origin);
    density = select(seen.wide(), seen.density(), density);
  }
  return within;
}

GLINT_INLINE PhotonOrigin photon_origin(const AreaLight& light, const Point2& random) {
  return {LaneVec(light.corner) + (LaneVec(light.edges[0]) * random.u + LaneVec(light.edges[1]) * random.v),
          light.normal};
}
GLINT_INLINE Float intensity(const AreaLight& light, Float cosine) {
  return max(cosine, 0.0F) * (light.area / pi_f);
}
GLINT_INLINE Float photon_gain(const AreaLight& /*light*/, Float /*travelled*/) { return 1.0F; }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
