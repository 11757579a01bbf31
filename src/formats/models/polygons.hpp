#pragma once

#include "formats/models/reader.hpp"

namespace glint {

/// Among the corners of a triangle strip, ends it and begins another.
inline constexpr std::uint32_t strip_restart = ~std::uint32_t{0};

/// Faces as files list them, each of three corners or more.
struct Polygons {
  std::vector<std::uint32_t> corners;  ///< Vertex indices, face after face.
  std::vector<std::uint32_t> sizes;
  std::vector<std::uint32_t> materials;  ///< Empty, or one entry a face.

  /// Makes a face of the corners from `first` on, or drops them if they are only a line or a point.
  bool close_face(std::size_t first) {
    if (corners.size() < first + 3) {
      corners.resize(first);
      return false;
    }
    sizes.push_back(static_cast<std::uint32_t>(corners.size() - first));
    return true;
  }

  /// Replaces the corners from `first` on, which are triangle strips, by their triangles.
  void close_strips(std::size_t first);
};

/// What a file gives to faces and a Mesh keeps at vertices. The lists may stop short.
struct FaceAttributes {
  std::vector<Vec2f> corner_uvs;
  std::vector<Color> face_colors;    ///< They count only if the vertices have none.
  std::vector<Color> corner_colors;  ///< The same. If there are any, every corner has one.
};

/// Splits the mesh's vertices where their corners differ, and renumbers the corners.
void move_to_vertices(FaceAttributes attributes, Polygons& faces, Mesh& mesh);

/// Sets the mesh's triangles, and its material_offsets if the faces have materials.
void set_faces(Mesh& mesh, const Polygons& faces, const ModelFile& file);

}  // namespace glint
