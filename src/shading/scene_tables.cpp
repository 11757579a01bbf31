#include "shading/scene_tables.hpp"

#include <utility>

namespace glint {

std::vector<Features> SceneTables::object_features() const {
  std::map<std::pair<const Mesh*, std::uint32_t>, Features> of_meshes;
  std::vector<Features> features;
  for (const Placement& placement : geometry->placements) {
    const std::uint32_t first = placement.material & material_flag::index;
    const MeshShape* shape = placement.mesh();
    if (shape == nullptr || !shape->has_face_materials()) {
      features.push_back(materials.records[first].features);
      continue;
    }
    const auto [known, is_new] = of_meshes.try_emplace({shape->mesh.get(), first});
    if (is_new) {
      for (const std::uint32_t offset : shape->mesh->material_offsets)
        known->second |= materials.records[first + offset].features;
    }
    features.push_back(known->second);
  }
  // A Csg answers for its pieces, of which only parts are there.
  for (std::size_t i = 0, whole = 0; i < features.size(); ++i) {
    if (geometry->placements[i].is_piece) {
      features[whole] |= std::exchange(features[i], {});
    } else {
      whole = i;
    }
  }
  return features;
}

}  // namespace glint
