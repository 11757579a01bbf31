// Collada, FBX and 3DS: from what Assimp imports to a Model.
#include <cstring>
#include <utility>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/models/assimp/collada.hpp"
#include "formats/models/assimp/import.hpp"
#include "formats/models/model_images.hpp"
#include "formats/models/zip_archive.hpp"
#include "formats/text.hpp"
#include "scene/first_equal.hpp"
#include "scene/normals.hpp"

#ifdef GLINT_HAS_PUGIXML
#include "formats/models/xml_file.hpp"
#endif

namespace glint {
namespace {

/// The bitmap of a path that a material names, or null.
using FindImage = std::function<std::shared_ptr<const Bitmap>(const std::string& path)>;

/// Makes one vertex of the corners that are alike in everything, and returns the first of each.
std::vector<std::uint32_t> join_equal_corners(ImportedMesh& mesh) {
  std::vector<std::uint32_t> firsts(mesh.positions.size());
  const auto tell_apart_by = [&](const auto& values) {
    if (values.empty()) return;
    firsts = first_equal(firsts.size(), [&](std::size_t i) {
      std::array<std::uint32_t, 4> key{firsts[i]};
      std::memcpy(&key[1], &values[i], sizeof values[i]);
      return key;
    });
  };
  for (const auto* values : {&mesh.positions, &mesh.normals, &mesh.colors}) tell_apart_by(*values);
  for (const std::vector<Vec2f>& uvs : mesh.uv_sets) tell_apart_by(uvs);
  std::vector<std::uint32_t> distinct = number_distinct(firsts);
  for (std::uint32_t& corner : mesh.faces.corners) {
    if (corner >= firsts.size()) throw Error("a face has a vertex that does not exist");
    corner = firsts[corner];
  }
  return distinct;
}

/// Empty if the mesh has no faces.
std::optional<Object> imported_object(ImportedMesh source, const ModelFile& file) {
  if (source.faces.sizes.empty()) return std::nullopt;
  Mesh mesh;
  mesh.more_uvs.resize(std::max<std::size_t>(source.uv_sets.size(), 1) - 1);
  try {
    for (const std::uint32_t i : join_equal_corners(source)) {
      mesh.positions.push_back({source.positions[i].x, source.positions[i].y, source.positions[i].z});
      if (!is_valid_position(mesh.positions.back())) fail("{}", invalid_position);
      if (const auto& n = source.normals; !n.empty())
        mesh.normals.push_back(unit_normal({n[i].x, n[i].y, n[i].z}));
      if (!source.colors.empty()) mesh.colors.push_back(source.colors[i]);
      for (std::size_t set = 0; set < source.uv_sets.size(); ++set) {
        (set == 0 ? mesh.uvs : mesh.more_uvs[set - 1]).push_back(source.uv_sets[set][i]);
      }
    }
  } catch (const Error& error) {
    fail("{}: mesh {}: {}", file.name(), quoted_word(source.name), error.what());
  }
  decode_vertex_colors(mesh.colors);
  set_faces(mesh, source.faces, file);
  Object object = mesh_object(std::move(mesh), file.options, source.name);
  object.material = static_cast<int>(source.material);
  return object;
}

/// Collada's <constant> shows its emission. Exporters also put the picture into a diffuse colour, which it
/// should not have, or leave it to the vertex colours.
void make_unlit(ClassicMaterial& material) {
  material.unlit = true;
  if (material.emission_map || material.emission.value_or(Color{}) != Color{}) {
    material.diffuse = std::exchange(material.emission, std::nullopt);
    material.diffuse_map = std::exchange(material.emission_map, {});
  }
}

ClassicMaterial classic_material(const ImportedScene& scene, const ImportedMaterial& source,
                                 const ModelFile& file, ModelImages& images, const FindImage& find_image) {
  ClassicMaterial material{.name = source.name,
                           .diffuse = source.diffuse,
                           .specular = source.specular,
                           .emission = source.emission,
                           .shininess = source.shininess,
                           .opacity = source.opacity};
  for (const ImportedMap& map : source.maps) {
    if (material.*map.role) continue;
    Texture& texture = (material.*map.role).texture;
    texture.transform = map.transform;
    texture.wrap_u = map.wrap_u;
    texture.wrap_v = map.wrap_v;
    texture.uv_set = map.uv_set;
    texture.bitmap = map.embedded < 0 ? find_image(map.path)
                                      : images.from_bytes(fmt::format("{}: image {}", file.name(), map.path),
                                                          scene.images.at(map.embedded));
    // The white that goes with a lost map would outshine all else.
    if (map.role == &ClassicMaterial::emission_map && !texture.bitmap) material.emission.reset();
  }
  // In these formats a map replaces its colour.
  if (material.diffuse_map) material.diffuse.reset();
  if (source.shading != ImportedMaterial::Shading::shiny) material.illumination = 1;
  if (source.shading == ImportedMaterial::Shading::unlit) make_unlit(material);
  return material;
}

Model imported_model(ImportedScene scene, const ModelFile& file, ModelImages& images,
                     const FindImage& find_image) {
  std::size_t triangles = 0;
  for (const ImportedMesh& mesh : scene.meshes)
    triangles += mesh.faces.corners.size() - 2 * mesh.faces.sizes.size();
  require_triangles_within_limit(triangles, file);
  std::vector<std::optional<Object>> meshes(scene.meshes.size());
  for_each_in_parallel(meshes.size(),
                       [&](std::size_t i) { meshes[i] = imported_object(std::move(scene.meshes[i]), file); });
  Model model;
  for (const auto& [mesh, transform] : scene.instances) {
    if (const std::optional<Object>& object = meshes.at(mesh)) place_object(model, *object, transform, file);
  }
  std::vector<bool> used(std::max<std::size_t>(scene.materials.size(), 1));
  for (const Object& object : model.objects) used.at(object.material) = true;
  std::vector<ClassicMaterial> materials(used.size());
  for (std::size_t i = 0; i < scene.materials.size(); ++i) {
    if (used[i]) materials[i] = classic_material(scene, scene.materials[i], file, images, find_image);
  }
  images.decode(model);
  add_classic_materials(model, materials);
  return model;
}

ImportedScene import_collada(std::string bytes, const std::string& name) {
#ifdef GLINT_HAS_PUGIXML
  return import_with_assimp(tidied_collada(std::move(bytes), name), ".dae", name);
#else
  return import_with_assimp(decode_text(std::move(bytes), name), ".dae", name);
#endif
}

}  // namespace

Model read_with_assimp(ModelFile& file) {
  const std::string extension = lowercase_extension(file.path);
  ImportedScene scene = extension == ".dae" ? import_collada(std::move(file.bytes), file.name())
                                            : import_with_assimp(file.bytes, extension, file.name());
  file.free_bytes();
  ModelImages images(file);
  return imported_model(std::move(scene), file, images, [&](const std::string& path) {
    return images.from_file(path, file.path.parent_path(), [&] { return file.name(); });
  });
}

#if defined(GLINT_HAS_ZIP) && defined(GLINT_HAS_PUGIXML)

Model read_zae(ModelFile& file) {
  ZipArchive archive(file.bytes, file.name());
  std::optional<std::string> document;
  if (const auto manifest = archive.find("manifest.xml")) {
    const XmlFile xml(archive.read(*manifest), archive.place(*manifest));
    const std::string_view uri = xml.root().child_value();
    document = archive.find(uri.substr(0, uri.find('#')));
  }
  for (const std::string& name : archive.names()) {
    if (!document && lowercase_extension(name) == ".dae" && !name.starts_with("__MACOSX")) document = name;
  }
  if (!document) fail("{}: the archive holds no .dae file", file.name());

  ModelImages images(file);
  const auto find_image = [&](const std::string& path) {
    const auto file_name = [](const std::string& name) {
      return lowercase(name.substr(name.find_last_of("/\\") + 1));
    };
    std::optional<std::string> found =
        archive.find(path, std::filesystem::path(*document).parent_path().string());
    for (const std::string& name : archive.names()) {
      if (!found && file_name(name) == file_name(path)) found = name;
    }
    if (!found)
      return images.from_file(path, file.path.parent_path(), [&] { return archive.place(*document); });
    return images.from_source(archive.place(*found), [&] { return archive.read(*found); });
  };
  return imported_model(import_collada(archive.read(*document), archive.place(*document)), file, images,
                        find_image);
}

#endif

}  // namespace glint
