#include "shading/scene_tables.hpp"

#include <utility>

namespace glint {

void SceneTables::set_materials(MaterialTable table) {
  features = table.features;
  materials = std::make_shared<const MaterialTable>(std::move(table));
}

std::vector<Features> SceneTables::object_features() const {
  std::map<std::pair<const Mesh*, std::uint32_t>, Features> of_meshes;
  std::vector<Features> all;
  for (std::size_t i = 0; i < geometry->object_count(); ++i) {
    const Placement& placement = geometry->placement(i);
    const std::uint32_t first = placement.material & material_flag::index;
    const MeshShape* shape = placement.mesh();
    if (shape == nullptr || !shape->has_face_materials()) {
      all.push_back(materials->records[first].features);
      continue;
    }
    const auto [known, is_new] = of_meshes.try_emplace({shape->mesh.get(), first});
    if (is_new) {
      for (const std::uint32_t offset : shape->mesh->material_offsets)
        known->second |= materials->records[first + offset].features;
    }
    all.push_back(known->second);
  }
  // A Csg answers for its pieces, of which only parts are there.
  for (std::size_t i = 0, whole = 0; i < all.size(); ++i) {
    if (geometry->placement(i).is_piece) {
      all[whole] |= std::exchange(all[i], {});
    } else {
      whole = i;
    }
  }
  return all;
}

}  // namespace glint
