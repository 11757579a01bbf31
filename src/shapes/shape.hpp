#pragma once

#include <variant>

#include "shapes/cone.hpp"
#include "shapes/csg.hpp"
#include "shapes/curves.hpp"
#include "shapes/disc.hpp"
#include "shapes/implicit.hpp"
#include "shapes/particles.hpp"
#include "shapes/plane.hpp"
#include "shapes/point_cloud.hpp"
#include "shapes/sphere.hpp"
#include "shapes/torus.hpp"
#include "shapes/triangles.hpp"
#include "shapes/volume.hpp"

namespace glint {

/// Every kind of shape, the commonest first. Each is a plain value in its own space, with:
///
/// - `traits`, `bounds()`, and `reach(direction)`: its greatest dot product with the direction.
/// - `primitive_count()`, and for each primitive under a transform its `primitive_bounds` and a way to
///   `write` its record. A primitive with empty bounds is left out of the tree.
/// - For kernels, `cross_shape` to meet rays if it is in the tree, and `chart_of` for texture coordinates.
///   `may_cross` and `sift` are optional, and spare calls of `cross_shape`.
using Shape = std::variant<MeshShape, Sphere, Cone, Disc, Plane, Torus, PointCloud, Curves, Implicit, Csg,
                           Particles, Volume>;
// Every sphere of a million takes as much as the largest kind, so a large kind keeps its members apart.
static_assert(sizeof(Shape) <= 72);

/// In the order of the list.
inline constexpr auto shape_traits = []<typename... Kinds>(std::variant<Kinds...>* /*list*/) {
  return std::array{Kinds::traits...};
}(static_cast<Shape*>(nullptr));

inline const ShapeTraits& traits_of(const Shape& shape) { return shape_traits[shape.index()]; }

/// In the shape's own space. Empty for a plane.
inline Bounds bounds_of(const Shape& shape) {
  return std::visit([](const auto& kind) { return kind.bounds(); }, shape);
}
inline double reach_of_shape(const Shape& shape, const Vec3& direction) {
  return std::visit([&](const auto& kind) { return kind.reach(direction); }, shape);
}
inline std::uint32_t primitives_in(const Shape& shape) {
  return std::visit([](const auto& kind) { return kind.primitive_count(); }, shape);
}

}  // namespace glint
