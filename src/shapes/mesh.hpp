#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "base/vector.hpp"

namespace glint {

using Triangle = std::array<std::uint32_t, 3>;

/// The axes of a normal map: x is `direction`, and y is `handedness` times the normal crossed with that.
struct Tangent {
  Vec3f direction;  ///< Unit length, or zero to derive it from the texture coordinates.
  float handedness = 1;
};

/// A named run of triangles, which ends where the next begins. Runs of one name are one part.
struct MeshGroup {
  std::string name;
  std::uint32_t first_triangle = 0;
};

/// Values that a texture can read by their name.
struct MeshAttribute {
  std::string name;
  bool per_face = false;
  std::vector<Color> values;  ///< One a triangle, or else one a position.
};

/// Triangles wind counter-clockwise seen from outside. Indices are in range and all numbers finite;
/// triangles of no area are allowed.
struct Mesh {
  std::vector<Vec3> positions;
  std::vector<Triangle> triangles;

  // Each is empty or has one entry a position. A vertex on a seam or crease is stored once for each side.
  std::vector<Vec3f> normals;  ///< Unit length, or zero to use the triangle's own.
  std::vector<Vec2f> uvs;      ///< v runs up the image.
  std::vector<Color> colors;

  /// Empty, or one entry a triangle: what to add to the object's material index.
  std::vector<std::uint32_t> material_offsets;
  /// Likewise: which face of a CAD solid it is a facet of.
  std::vector<std::uint32_t> cad_faces;

  std::vector<MeshGroup> groups;  ///< In order. Empty if the mesh is all one part.

  // These too are empty or have one entry a position.
  std::vector<float> alphas;
  std::vector<Tangent> tangents;
  std::vector<std::vector<Vec2f>> more_uvs;  ///< For a Texture::uv_set of 1, 2 and so on.

  std::vector<MeshAttribute> attributes;
};

/// Calls visit(list) for each of the mesh's lists of vertex values, but for positions and normals.
template <typename Visit>
void for_each_surface_list(Mesh& mesh, Visit visit) {
  visit(mesh.uvs);
  visit(mesh.colors);
  visit(mesh.alphas);
  visit(mesh.tangents);
  for (std::vector<Vec2f>& uvs : mesh.more_uvs) visit(uvs);
  for (MeshAttribute& attribute : mesh.attributes) {
    if (!attribute.per_face) visit(attribute.values);
  }
}

}  // namespace glint
