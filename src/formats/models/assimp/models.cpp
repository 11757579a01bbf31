// 3DS: from what Assimp imports to a Model.
#include "formats/models/assimp/import.hpp"
#include "formats/models/nodes/node_model.hpp"
#include "scene/first_equal.hpp"

namespace glint {
namespace {

CornerMesh imported_corners(ImportedMesh source) {
  const std::vector<std::uint32_t> welded = first_equal(source.positions.size(), [&](std::size_t i) {
    return std::bit_cast<std::array<std::uint32_t, 3>>(source.positions[i]);
  });
  CornerMesh mesh{.faces = std::move(source.faces)};
  for (const Vec3f& position : source.positions) mesh.points.emplace_back(position.as<double>());
  mesh.uv_sets.resize(source.uvs.empty() ? 0 : 1);
  for (std::uint32_t& corner : mesh.faces.corners) {
    if (!source.normals.empty()) mesh.normals.push_back(source.normals.at(corner));
    if (!source.uvs.empty()) mesh.uv_sets[0].push_back(source.uvs.at(corner));
    corner = welded.at(corner);
  }
  return mesh;
}

ClassicMaterial classic_material(const ImportedMaterial& source, NodeModel& model) {
  ClassicMaterial material{.name = source.name,
                           .diffuse = source.diffuse,
                           .specular = source.specular,
                           .emission = source.emission,
                           .shininess = source.shininess,
                           .opacity = source.opacity};
  for (const ImportedMap& map : source.maps) {
    Texture texture{.transform = map.transform, .wrap_u = map.wrap_u, .wrap_v = map.wrap_v};
    texture.bitmap =
        model.images.from_file(map.path, model.file.path.parent_path(), [&] { return model.file.name(); });
    give_replacing_map(material, map.role, {texture});
  }
  return material;
}

}  // namespace

Model read_3ds(ModelFile& file) {
  ImportedScene scene = import_with_assimp(file.bytes, file.name());
  file.free_bytes();
  NodeModel model(file);
  model.materials.resize(scene.materials.size());
  std::set<std::uint32_t> used;
  for (const auto& [index, transform] : scene.instances) {
    const ImportedMesh& mesh = scene.meshes.at(index);
    if (used.insert(mesh.material).second)
      model.materials.at(mesh.material) = classic_material(scene.materials.at(mesh.material), model);
    model.uses.push_back(
        {mesh.name, nullptr, model.nodes.add_node(std::nullopt, transform), index, {mesh.material}});
  }
  for (ImportedMesh& mesh : scene.meshes) model.meshes.push_back(imported_corners(std::move(mesh)));
  return model.finish();
}

}  // namespace glint
