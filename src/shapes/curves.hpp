#pragma once

#include <memory>

#include "shapes/record.hpp"
#include "shapes/strands.hpp"

namespace glint {

struct Fur;

/// Always an instance, with a tree from bvh/strand_tree.hpp and a walk of its own.
struct Curves {
  std::shared_ptr<const Strands> strands;
  /// Set for a coat, which has no strands until the scene is prepared. See scene/fur.hpp.
  std::shared_ptr<const Fur> fur;
  bool own_colors = true;
  /// Whether rays meet it from within too, which is slower. Preparation sets it by the material.
  bool has_inside = false;

  static constexpr ShapeTraits traits{.primitive = "strand",
                                      .primitives = "strands",
                                      .curved = true,
                                      .cost = 0.15F,
                                      .in_tree = false,
                                      .fields = 1};
  /// There may be many millions of pieces, so a record is short: a capsule around one, and its id.
  struct Field {
    static constexpr int start = 0, run = 3, radius = 6, id = 7, count = 8;
  };

  Bounds bounds() const { return strands->bounds; }
  double reach(const Vec3& direction) const;

  std::uint32_t primitive_count() const { return strands->size(); }
  static Bounds primitive_bounds(const Transform& /*map*/, std::uint32_t /*index*/) { return {}; }
  static void write(const RecordWriter& /*record*/, const Transform& /*map*/, std::uint32_t /*index*/) {}
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/crossing.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Whether the ray's line meets the capsule.
template <int N, typename Record>
GLINT_INLINE Masks<N> may_cross(ShapeTag<Curves> /*shape*/, const ShapeRay<N>& ray, const Record& record) {
  const Vectors<N> start = cross(vector_at<N>(record, Curves::Field::start) - ray.origin, ray.direction);
  const Vectors<N> run = cross(vector_at<N>(record, Curves::Field::run), ray.direction);
  const Vectors<N> nearest = start + run * min(max(-dot(start, run) / dot(run, run), 0.0F), 1.0F);
  return dot(nearest, nearest) * ray.inverse_square_length <= square(record(Curves::Field::radius));
}

/// Stands for cross_shape. The first `size` lanes each have a piece, whose id is from hide_integer. A
/// crossing's second detail is its place along the piece.
bool cross_pieces(const Curves& curves, const float* ids, int size, const ShapeRay<register_lanes>& ray,
                  const Register& t_max, Crossing<register_lanes>& out);

/// u runs along each strand, and v round it.
Chart chart_of(const Curves& curves, const ChartQuery& at);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
