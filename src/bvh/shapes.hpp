#pragma once

#include "bvh/tree.hpp"
#include "simd/lane_vector.hpp"

// Each test serves a packet of rays against one primitive, and one ray against a leaf's primitives. The
// arithmetic is the same either way, so a hit does not depend on how the ray travelled.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What the shape tests need of a ray. Its direction may have any length.
template <int N>
struct ShapeRay {
  Vectors<N> origin, direction;
  Floats<N> inverse_square_length;
  Floats<N> t_min;
  /// For triangles: the axes are turned so that z is the one along which the ray runs fastest.
  Vectors<N> turned_origin;
  Vectors<N> shear;  ///< The turned direction's x / z and y / z, then its z.
};

/// Where a ray meets a shape. Tests narrow `mask`, and fill the rest only if they return true.
template <int N>
struct Crossing {
  Masks<N> mask;
  Floats<N> t;
  Floats<N> t_again;  ///< A second crossing of the same shape, or infinity.
  Vectors<N> normal;  ///< Outward, of any length.
  Floats<N> u,
      v;  ///< The weights of a triangle's second and third corner. For a curved shape, u is 1 / radius.
  Floats<N> slack;   ///< The size of the numbers whose rounding moved the hit off the surface.
  Masks<N> on_edge;  ///< A neighbouring triangle may report this crossing too.
};

/// One primitive of a leaf in every lane.
struct OneRecord {
  const float* fields;
  std::ptrdiff_t stride;
  GLINT_INLINE Float operator()(int place) const { return fields[place * stride]; }
};

/// One primitive of a leaf a lane.
template <int N>
struct ManyRecords {
  const float* fields;
  std::ptrdiff_t stride;
  GLINT_INLINE Floats<N> operator()(int place) const { return Floats<N>::load(fields + place * stride); }
};

template <int N, typename Record>
GLINT_INLINE Vectors<N> vector_at(const Record& record, int place) {
  return {record(place), record(place + 1), record(place + 2)};
}

inline constexpr float never = std::numeric_limits<float>::infinity();

/// Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013. Neighbours compute a shared edge
/// from the same numbers, and rounding can turn an edge function into 0, which counts as inside, but never
/// flips its sign. The distance comes from the plane, which is exact for axis-aligned triangles of any size.
template <int N, typename Record>
GLINT_INLINE bool cross_triangle(const ShapeRay<N>& ray, int z_axis, const Record& record, Floats<N> t_max,
                                 Crossing<N>& out) {
  using F = Floats<N>;
  const int x_axis = (1 << z_axis) & 3;  // The next axis, round and round.
  const int y_axis = (1 << x_axis) & 3;
  const F az = record(z_axis) - ray.turned_origin.z;
  const F bz = record(3 + z_axis) - ray.turned_origin.z;
  const F cz = record(6 + z_axis) - ray.turned_origin.z;
  const F ax = record(x_axis) - ray.turned_origin.x - ray.shear.x * az;
  const F ay = record(y_axis) - ray.turned_origin.y - ray.shear.y * az;
  const F bx = record(3 + x_axis) - ray.turned_origin.x - ray.shear.x * bz;
  const F by = record(3 + y_axis) - ray.turned_origin.y - ray.shear.y * bz;
  const F cx = record(6 + x_axis) - ray.turned_origin.x - ray.shear.x * cz;
  const F cy = record(6 + y_axis) - ray.turned_origin.y - ray.shear.y * cz;
  const F wa = bx * cy - by * cx;
  const F wb = cx * ay - cy * ax;
  const F wc = ax * by - ay * bx;
  const F lowest = min(wa, min(wb, wc));
  const F highest = max(wa, max(wb, wc));
  out.mask &= (lowest >= 0.0F) | (highest <= 0.0F);
  if (none(out.mask)) return false;

  const F total = wa + wb + wc;
  out.normal = vector_at<N>(record, field::normal);
  const Vectors<N> terms = out.normal * (vector_at<N>(record, field::corners) - ray.origin);
  const F approach = dot(out.normal, ray.direction);
  out.t = sum(terms) / approach;
  const Masks<N> grazing = out.mask & (abs(approach) < 0x1p-13F * abs(ray.shear.z));
  if (any(grazing)) [[unlikely]] {
    out.t = select(grazing, (wa * az + wb * bz + wc * cz) / (total * ray.shear.z), out.t);
  }
  out.mask &= (out.t > ray.t_min) & (out.t <= t_max) & (abs(total) > 0.0F);
  if (none(out.mask)) return false;

  const F inverse_total = 1.0F / total;
  out.u = wb * inverse_total;
  out.v = wc * inverse_total;
  out.slack = sum(abs(terms));
  out.t_again = never;
  out.on_edge = equal(lowest, 0.0F) | equal(highest, 0.0F);
  return true;
}

/// Takes the first of two roots that are valid and ahead.
template <int N>
GLINT_INLINE bool choose_root(Floats<N> near, Masks<N> near_valid, Floats<N> far, Masks<N> far_valid,
                              Floats<N> t_max, Crossing<N>& out) {
  const Floats<N> second = select(far_valid, far, never);
  out.t = select(near_valid, near, second);
  out.t_again = select(near_valid, second, never);
  out.mask &= out.t <= t_max;
  out.v = 0.0F;
  out.on_edge = first_lanes<N>(0);
  return any(out.mask);
}

/// The discriminant comes from the ray's closest approach, which keeps its digits for far spheres (Haines
/// et al., "Precision Improvements for Ray/Sphere Intersection", Ray Tracing Gems, 2019).
template <int N, typename Record>
GLINT_INLINE bool cross_sphere(const ShapeRay<N>& ray, const Record& record, Floats<N> t_max,
                               Crossing<N>& out) {
  using F = Floats<N>;
  const Vectors<N> to_center = vector_at<N>(record, field::center) - ray.origin;
  const F radius = record(field::radius);
  const F t_closest = dot(to_center, ray.direction) * ray.inverse_square_length;
  const Vectors<N> closest = ray.direction * t_closest - to_center;
  const F discriminant = radius * radius - dot(closest, closest);
  out.mask &= discriminant >= 0.0F;
  if (none(out.mask)) return false;

  const F half_chord = sqrt(abs(discriminant) * ray.inverse_square_length);
  const F near = t_closest - half_chord;
  const F far = t_closest + half_chord;
  if (!choose_root(near, near > ray.t_min, far, far > ray.t_min, t_max, out)) return false;
  out.u = 1.0F / radius;
  out.normal = (closest + ray.direction * select(near > ray.t_min, -half_chord, half_chord)) * out.u;
  out.slack = radius;
  return true;
}

/// Solves |w + t d|^2 = (r + t dr)^2 in the plane square to the axis. Lagrange's identity gives the
/// discriminant as |r d - dr w|^2 - |w x d|^2, which keeps its digits for thin and far cones.
template <int N, typename Record>
GLINT_INLINE bool cross_cone(const ShapeRay<N>& ray, const Record& record, Floats<N> t_max,
                             Crossing<N>& out) {
  using F = Floats<N>;
  const Vectors<N> axis = vector_at<N>(record, field::normal);
  const Vectors<N> from_base = ray.origin - vector_at<N>(record, field::center);
  const Vectors<N> across = cross(ray.direction, axis);
  const F miss = square(dot(from_base, across));
  const F speed = dot(across, across);
  out.mask &= miss <= square(record(field::widest)) * speed;
  if (none(out.mask)) return false;

  const F slope = record(field::slope);
  const F height = dot(from_base, axis);
  const F climb = dot(ray.direction, axis);
  const Vectors<N> w = from_base - axis * height;
  const Vectors<N> d = ray.direction - axis * climb;
  const F r = record(field::radius) + slope * height;
  const F dr = slope * climb;
  const Vectors<N> spread = d * r - w * dr;
  const F discriminant = dot(spread, spread) - miss;
  out.mask &= discriminant >= 0.0F;
  const F b = r * dr - dot(w, d);
  const F q = b + copy_sign(sqrt(abs(discriminant)), b);
  const F root1 = q / (speed - dr * dr);
  const F root2 = (dot(w, w) - r * r) / q;
  const F near = min(root1, root2);
  const F far = max(root1, root2);
  // A rim reaches a little beyond its place, so that no crack opens between it and a cap.
  const F half_length = 0.5F * record(field::length);
  const F reach = half_length + 0x1p-21F * (abs(height) + half_length);
  const Masks<N> near_valid = (near > ray.t_min) & (abs(height + near * climb - half_length) <= reach);
  const Masks<N> far_valid = (far > ray.t_min) & (abs(height + far * climb - half_length) <= reach);
  if (!choose_root(near, near_valid, far, far_valid, t_max, out)) return false;
  out.u = 1.0F / record(field::widest);
  out.normal = (w + d * out.t - axis * (slope * max(r + dr * out.t, 0x1p-24F * half_length))) * out.u;
  out.slack = record(field::length) + record(field::widest);
  return true;
}

template <int N, typename Record>
GLINT_INLINE bool cross_disc(const ShapeRay<N>& ray, const Record& record, Floats<N> t_max,
                             Crossing<N>& out) {
  out.normal = vector_at<N>(record, field::normal);
  const Vectors<N> to_center = vector_at<N>(record, field::center) - ray.origin;
  const Vectors<N> terms = out.normal * to_center;
  out.t = sum(terms) / dot(out.normal, ray.direction);
  const Vectors<N> radial = ray.direction * out.t - to_center;
  const Floats<N> reach = record(field::radius) + 0x1p-21F * (record(field::radius) + sum(abs(to_center)));
  out.mask &= (out.t > ray.t_min) & (out.t <= t_max) & (dot(radial, radial) <= reach * reach);
  out.u = out.v = 0.0F;
  out.slack = sum(abs(terms));
  out.t_again = never;
  out.on_edge = first_lanes<N>(0);
  return any(out.mask);
}

template <PrimitiveKind kind, int N, typename Record>
GLINT_INLINE bool cross_shape(const ShapeRay<N>& ray, int z_axis, const Record& record, Floats<N> t_max,
                              Crossing<N>& out) {
  if constexpr (kind == PrimitiveKind::triangle) {
    return cross_triangle(ray, z_axis, record, t_max, out);
  } else if constexpr (kind == PrimitiveKind::sphere) {
    return cross_sphere(ray, record, t_max, out);
  } else if constexpr (kind == PrimitiveKind::cone) {
    return cross_cone(ray, record, t_max, out);
  } else {
    return cross_disc(ray, record, t_max, out);
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
