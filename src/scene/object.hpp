#pragma once

#include <memory>
#include <string>
#include <variant>

#include "base/transform.hpp"
#include "scene/mesh.hpp"

namespace glint {

struct Sphere {
  Vec3 center;
  double radius = 1;
};

/// Unbounded. Normals of planes and discs have unit length and point to the outer side.
struct Plane {
  Vec3 point;
  Vec3 normal{0, 1, 0};
};

struct Disc {
  Vec3 center;
  Vec3 normal{0, 1, 0};
  double radius = 1;
};

/// An open cone, or a cylinder if the radii are equal. Caps are discs of their own.
struct Cone {
  Vec3 base;
  Vec3 apex{0, 1, 0};
  double base_radius = 1;
  double apex_radius = 1;
};

enum class MeshShading {
  flat,
  gouraud,  ///< Lit at the vertices.
  phong,    ///< Normals interpolated. Flat, like `gouraud`, if the mesh has none.
};

/// Objects that share a Mesh share its storage in the renderer too.
struct MeshShape {
  std::shared_ptr<const Mesh> mesh;
  MeshShading shading = MeshShading::phong;
  /// False gives every triangle the object's material, and ignores vertex colours.
  bool own_materials = true;

  /// Whether Mesh::material_offsets picks each triangle's material.
  bool has_face_materials() const { return own_materials && !mesh->material_offsets.empty(); }
};

using Shape = std::variant<Sphere, Plane, Disc, Cone, MeshShape>;

struct Object {
  Shape shape;
  Transform transform;  ///< From the shape's space to the world's. Invertible.
  int material = 0;
  std::string name;  ///< For people: the name in the file, or the place, as in "/objects/3".
};

/// In the shape's own space. Empty for a plane.
Bounds bounds_of(const Shape& shape);

}  // namespace glint
