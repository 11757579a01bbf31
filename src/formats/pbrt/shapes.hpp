#pragma once

#include "formats/pbrt/context.hpp"
#include "scene/strands.hpp"

namespace glint::pbrt {

/// A surface of revolution about z.
struct Quadric {
  enum class Kind { sphere, cylinder, disk, cone, paraboloid, hyperboloid };

  Kind kind;
  double radius = 1, inner_radius = 0, z_low = 0, z_high = 0, degrees = 360;
  std::array<double, 6> line{};  ///< Hyperboloid: the two points between which it is swept.

  /// Nothing if the statement is of another shape.
  static std::optional<Quadric> of(const Statement& shape);

  /// From the space of exact() and mesh(), whose axis is y, to pbrt's.
  static Transform to_pbrt() { return Transform::from_columns({0, -1, 0}, {0, 0, 1}, {-1, 0, 0}); }
  /// glint's own shape, if it has one. But for a disk, that has the same texture coordinates.
  std::optional<Shape> exact() const;
  Mesh mesh() const;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the comparison with 0 that this implies.
  auto operator<=>(const Quadric&) const = default;
};

/// A grid of `columns` by `rows` cells. Its front is the side of d/du x d/dv. add_vertex(u, v) is called for
/// each corner, and must append it to the mesh.
void add_grid(Mesh& mesh, int columns, int rows, const std::function<void(double, double)>& add_vertex);

/// Gives each triangle the texture coordinates that pbrt does when a mesh has none.
Mesh with_default_uvs(const Mesh& mesh);
/// Swaps its front and back.
void turn_inside_out(Mesh& mesh);

Mesh triangle_mesh(Context& context, const Statement& shape);
Mesh bilinear_mesh(Context& context, const Statement& shape);
Mesh height_field(Context& context, const Statement& shape);
Mesh nurbs_mesh(Context& context, const Statement& shape);
Mesh ply_mesh(Context& context, const FileGate::Found& file);
/// On its limit surface.
Mesh loop_subdivided(Mesh mesh, int levels);

/// Curves that share a material and a transform.
struct CurveBatch {
  StrandsBuilder strands{CurveBasis::bezier};
  Mesh ribbons;

  void add(Context& context, const Statement& curve);
};

}  // namespace glint::pbrt
