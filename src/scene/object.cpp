#include "scene/object.hpp"

namespace glint {
namespace {

Bounds around(Vec3 center, Vec3 reach) { return {center - reach, center + reach}; }

Bounds shape_bounds(const Sphere& sphere) { return around(sphere.center, Vec3::all(sphere.radius)); }

Bounds shape_bounds(const Plane& /*plane*/) { return {}; }

Bounds shape_bounds(const Disc& disc) {
  const Vec3 n = disc.normal * disc.normal;
  return around(
      disc.center,
      Vec3{std::sqrt(n.y() + n.z()), std::sqrt(n.x() + n.z()), std::sqrt(n.x() + n.y())} * disc.radius);
}

Bounds shape_bounds(const Cone& cone) {
  const Vec3 axis = normalized(cone.apex - cone.base);
  Bounds bounds = shape_bounds(Disc{cone.base, axis, cone.base_radius});
  bounds.include(shape_bounds(Disc{cone.apex, axis, cone.apex_radius}));
  return bounds;
}

Bounds shape_bounds(const MeshShape& shape) {
  Bounds bounds;
  for (const Vec3& position : shape.mesh->positions) bounds.include(position);
  return bounds;
}

}  // namespace

Bounds bounds_of(const Shape& shape) {
  return std::visit([](const auto& alternative) { return shape_bounds(alternative); }, shape);
}

}  // namespace glint
