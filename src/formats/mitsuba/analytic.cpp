#include <numbers>

#include "formats/mitsuba/geometry.hpp"

namespace glint::mitsuba {
namespace {

/// A square of side 2, with Mitsuba's u and v running from 0 to 1 along the two edges.
void add_square(Mesh& mesh, Vec3 center, Vec3 along_u, Vec3 along_v, Vec3 normal) {
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  for (const Vec2f uv : {Vec2f{0, 0}, Vec2f{1, 0}, Vec2f{1, 1}, Vec2f{0, 1}}) {
    mesh.positions.push_back(center + along_u * (2 * uv.x - 1) + along_v * (2 * uv.y - 1));
    mesh.uvs.push_back({uv.x, 1 - uv.y});
  }
  const std::uint32_t turn = dot(cross(along_u, along_v), normal) > 0 ? 0 : 1;
  mesh.triangles.push_back({first, first + 1 + turn, first + 2 - turn});
  mesh.triangles.push_back({first, first + 2 + turn, first + 3 - turn});
}

Shape shared_shape(Mesh mesh) { return MeshShape{std::make_shared<const Mesh>(std::move(mesh))}; }

/// u is the distance from the centre and v the angle, which glint's Disc does not give.
Mesh polar_disk() {
  constexpr std::uint32_t sectors = 256, rings = 4;
  Mesh mesh;
  for (std::uint32_t ring = 0; ring <= rings; ++ring) {
    for (std::uint32_t sector = 0; sector <= sectors; ++sector) {
      const float u = static_cast<float>(ring) / rings, v = static_cast<float>(sector) / sectors;
      const double angle = 2 * std::numbers::pi * (sector % sectors) / sectors;
      const auto here = static_cast<std::uint32_t>(mesh.positions.size()), within = here - sectors - 1;
      mesh.positions.emplace_back(u * std::cos(angle), u * std::sin(angle), 0);
      mesh.uvs.push_back({u, 1 - v});
      if (ring > 0 && sector > 0) mesh.triangles.push_back({within - 1, here - 1, here});
      if (ring > 1 && sector > 0) mesh.triangles.push_back({within - 1, here, within});
    }
  }
  return mesh;
}

/// Turns glint's longitude about y into Mitsuba's about z. `way` is 1 if y becomes z, or -1.
Transform about_z(double way) { return Transform::from_columns({0, -1, 0}, {0, 0, way}, {-1, 0, 0}); }

/// What scales z does nothing to a flat shape but choose its front, and may even be 0.
Transform with_unit_depth(const Transform& to_world) {
  const Vec3 across = cross(to_world.column(0), to_world.column(1));
  const Vec3 depth = normalized(across) * std::sqrt(length(across)) * (to_world.determinant() < 0 ? -1 : 1);
  return Transform::from_columns(to_world.column(0), to_world.column(1), depth, to_world.offset);
}

}  // namespace

Geometry rectangle(const Transform& to_world) {
  Mesh mesh;
  add_square(mesh, {}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1});
  return {shared_shape(std::move(mesh)), with_unit_depth(to_world)};
}

Geometry cube(const Transform& to_world) {
  const Vec3 x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};
  Mesh mesh;
  for (const auto& [normal, along_u, along_v] :
       {std::array{-y, z, x}, {y, -x, -z}, {x, y, -z}, {z, y, x}, {-x, y, z}, {-z, -y, x}})
    add_square(mesh, normal, along_u, along_v, normal);
  return {shared_shape(std::move(mesh)), to_world};
}

Geometry disk(const Transform& to_world, const MeshNeeds& needs) {
  return {needs.coordinates ? shared_shape(polar_disk()) : Disc{.normal = {0, 0, 1}},
          with_unit_depth(to_world)};
}

Geometry sphere(Reading& reading, const Element& shape, const Transform& to_world) {
  Transform frame = to_world * Transform::translation(shape.vector("center", {})) *
                    Transform::scaling(Vec3::all(shape.number("radius", 1, above_zero)));
  // Mitsuba takes the radius from the x axis, whatever becomes of the others.
  const double radius = length(frame.column(0));
  const Vec3 x = normalized(frame.column(0));
  const Vec3 y = normalized(frame.column(1) - x * dot(x, frame.column(1)));
  const Transform round = Transform::from_columns(
      x * radius, y * radius, cross(x, y) * std::copysign(radius, frame.determinant()), frame.offset);
  if (length(round.column(1) - frame.column(1)) + length(round.column(2) - frame.column(2)) > 1e-3 * radius)
    reading.warn(shape, "the sphere stays round, as in Mitsuba, although it is scaled unevenly");
  return {Sphere{}, round * about_z(1)};
}

Geometry cylinder(const Element& shape, const Transform& to_world) {
  const Vec3 start = shape.vector("p0", {}), way = shape.vector("p1", {0, 0, 1}) - start;
  const double own_radius = shape.number("radius", 1, above_zero);
  const auto [s, t] = axes_across(normalized(way));
  const Transform frame = to_world * Transform::from_columns(s * own_radius, t * own_radius, way, start);
  const double radius = length(frame.column(0)), height = length(frame.column(2));
  if (!above_zero.holds(radius) || !above_zero.holds(height)) shape.fail("the cylinder has no size");
  // v runs the other way, so the base is at p1.
  return {Cone{.apex = {0, height, 0}, .base_radius = radius, .apex_radius = radius},
          frame * Transform::translation({0, 0, 1}) *
              Transform::scaling({1 / radius, 1 / radius, 1 / height}) * about_z(-1)};
}

}  // namespace glint::mitsuba
