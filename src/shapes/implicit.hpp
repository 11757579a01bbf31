#pragma once

#include <memory>

#include "shapes/record.hpp"

namespace glint {

struct Formula;

/// What a shape that is traced by solids/ has in place of a record: one id, and nothing in the tree.
struct SolidShape {
  Bounds box;  ///< Around it. Empty if nothing is left of it, or if it has no end.

  Bounds bounds() const { return box; }
  double reach(const Vec3& direction) const {
    if (box.empty()) return -std::numeric_limits<double>::infinity();
    return dot(box.center(), direction) + dot(box.size(), abs(direction)) / 2;
  }

  static std::uint32_t primitive_count() { return 1; }
  static Bounds primitive_bounds(const Transform& /*map*/, std::uint32_t /*index*/) { return {}; }
  static void write(const RecordWriter& /*record*/, const Transform& /*map*/, std::uint32_t /*index*/) {}
};

/// The part of its box where a formula is negative.
struct Implicit : SolidShape {
  struct Body {
    std::shared_ptr<const Formula> formula;
    Vec3 center;         ///< For textures.
    bool capped = true;  ///< If not, only the formula's zeros are seen.
  };
  std::shared_ptr<const Body> body;

  static constexpr ShapeTraits traits{.primitive = "implicit",
                                      .primitives = "implicits",
                                      .curved = true,
                                      .takes_any_transform = true,
                                      .in_tree = false};
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A globe about the y axis.
inline Chart chart_of(const Implicit& shape, const ChartQuery& at) {
  return round_chart(Transform::translation(-shape.body->center) * at.to_object, at.point, true);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
