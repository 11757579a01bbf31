#pragma once

#include "formats/models/polygons.hpp"
#include "scene/deformation.hpp"

namespace glint {

/// A mesh whose faces share points, but keep all else at their corners.
struct CornerMesh {
  std::vector<Vec3> points;  ///< Not yet checked.
  Polygons faces;            ///< With points that exist. Its materials are slots, which each use fills.
  /// Each is empty or has one entry a corner. Colours are sRGB.
  std::vector<Vec3f> normals, colors;
  std::vector<std::vector<Vec2f>> uv_sets;
  /// Of points that exist, in any order. Morph targets give positions only.
  Deformation deformation;
};

/// What one use makes of a CornerMesh.
struct CornerMeshNeeds {
  std::string name;
  std::vector<std::uint32_t> materials;  ///< For each slot.
  std::vector<bool> targets;             ///< Which morph targets count.
  /// For a skin: the joint that carries the points that have no other.
  std::optional<std::uint32_t> spare_joint;
};

/// Makes one vertex of the corners that are alike, and completes the normals. Throws Error.
std::pair<Mesh, Deformation> joined_mesh(const CornerMesh& source, const CornerMeshNeeds& needs,
                                         const ModelFile& file);

}  // namespace glint
