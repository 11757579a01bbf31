#pragma once

#include "shapes/record.hpp"
#include "simd/lane_vector.hpp"

// Each test serves a packet of rays against one primitive, and rays that each have their own. The
// arithmetic is the same either way, so a hit does not depend on how the ray travelled.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What the shape tests need of a ray. Its direction may have any length.
template <int N>
struct ShapeRay {
  Vectors<N> origin, direction;
  Floats<N> inverse_square_length;
  Floats<N> t_min;  ///< Not negative.
  /// For triangles: the axes are turned so that z is the one along which the ray runs fastest.
  Vectors<N> turned_origin;
  Vectors<N> shear;  ///< The turned direction's x / z and y / z, then its z.
  int z_axis;        ///< The same for all lanes that are tested together.
};

/// Where a ray meets a shape. Tests narrow `mask`, and fill the rest only if they return true.
template <int N>
struct Crossing {
  Masks<N> mask;
  Floats<N> t;
  Floats<N> t_again;  ///< A second crossing of the same shape, or infinity.
  Vectors<N> normal;  ///< Outward, of any length.
  /// For a triangle, the weights of its second and third corner. For a curved shape, first its curvature.
  Floats<N> detail[2];
  Floats<N> slack;     ///< The size of the numbers whose rounding moved the hit off the surface.
  Masks<N> uncounted;  ///< Counting would go wrong, as where a neighbouring triangle reports it too.
};

/// One primitive of a leaf in every lane.
template <int N = lanes>
struct OneRecord {
  const float* fields;
  std::ptrdiff_t stride;
  GLINT_INLINE Floats<N> operator()(std::ptrdiff_t place) const { return fields[place * stride]; }
};

/// One primitive of a leaf a lane.
template <int N>
struct ManyRecords {
  const float* fields;
  std::ptrdiff_t stride;
  GLINT_INLINE Floats<N> operator()(std::ptrdiff_t place) const {
    return Floats<N>::load(fields + place * stride);
  }
};

template <int N, typename Record>
GLINT_INLINE Vectors<N> vector_at(const Record& record, int place) {
  return {record(place), record(place + 1), record(place + 2)};
}

/// With the axes turned as in ShapeRay, for rays that run fastest along x, else along y, else along z.
template <int N>
GLINT_INLINE Vectors<N> turn_axes(const Vectors<N>& v, Masks<N> along_x, Masks<N> along_y) {
  return select(along_x, Vectors<N>{v.y, v.z, v.x}, select(along_y, Vectors<N>{v.z, v.x, v.y}, v));
}

/// A record for rays that do not share their z axis.
template <int N, typename Record>
struct TurnedByLane : Record {
  Masks<N> along_x, along_y;

  GLINT_INLINE Vectors<N> turned_at(int place, int /*z_axis*/) const {
    return turn_axes(vector_at<N>(*this, place), along_x, along_y);
  }
};

/// A record's vector with its axes turned: by `z_axis`, unless the record knows each lane's axis itself.
template <int N, typename Record>
GLINT_INLINE Vectors<N> turned_at(const Record& record, int place, int z_axis) {
  if constexpr (requires { record.turned_at(place, z_axis); }) {
    return record.turned_at(place, z_axis);
  } else {
    const int x_axis = (1 << z_axis) & 3;  // The next axis, round and round.
    const int y_axis = (1 << x_axis) & 3;
    return {record(place + x_axis), record(place + y_axis), record(place + z_axis)};
  }
}

inline constexpr float never = std::numeric_limits<float>::infinity();

/// Takes the first of two roots that are valid and ahead.
template <int N>
GLINT_INLINE bool choose_root(Floats<N> near, Masks<N> near_valid, Floats<N> far, Masks<N> far_valid,
                              Floats<N> t_max, Crossing<N>& out) {
  const Floats<N> second = select(far_valid, far, never);
  out.t = select(near_valid, near, second);
  out.t_again = select(near_valid, second, never);
  out.mask &= out.t <= t_max;
  out.detail[1] = 0.0F;
  out.uncounted = first_lanes<N>(0);
  return any(out.mask);
}

/// Picks a shape's own cross_shape.
template <typename Kind>
struct ShapeTag {};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
