#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <span>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/models/classic_material.hpp"
#include "formats/models/model_images.hpp"
#include "formats/models/polygons.hpp"
#include "formats/text.hpp"
#include "scene/normals.hpp"

// Collada, FBX and 3MF, as Assimp reads them.
namespace glint {
namespace {

Vec3 from_assimp(const aiVector3D& v) { return {v.x, v.y, v.z}; }

Transform from_assimp(const aiMatrix4x4& m) {
  return Transform::from_rows({m.a1, m.a2, m.a3}, {m.b1, m.b2, m.b3}, {m.c1, m.c2, m.c3}, {m.a4, m.b4, m.c4});
}

/// Empty if the mesh has no faces.
std::optional<Object> assimp_object(const aiMesh& source, const ModelFile& file) {
  Mesh mesh;
  for (unsigned i = 0; i < source.mNumVertices; ++i) {
    mesh.positions.push_back(from_assimp(source.mVertices[i]));
    if (!is_valid_position(mesh.positions.back())) {
      fail("{}: mesh {}: {}", file.name(), quoted_word(source.mName.C_Str()), invalid_position);
    }
    if (source.HasNormals()) mesh.normals.push_back(unit_normal(from_assimp(source.mNormals[i])));
    if (const aiVector3D* uvs = source.mTextureCoords[0])
      mesh.uvs.push_back({tamed(uvs[i].x), tamed(uvs[i].y)});
    if (const aiColor4D* c = source.mColors[0]) mesh.colors.push_back(tamed_color({c[i].r, c[i].g, c[i].b}));
  }
  decode_vertex_colors(mesh.colors);
  Polygons faces;
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    const std::size_t first = faces.corners.size();
    faces.corners.insert(faces.corners.end(), face.mIndices, face.mIndices + face.mNumIndices);
    faces.close_face(first);
  }
  set_faces(mesh, faces, file);
  if (mesh.triangles.empty()) return std::nullopt;
  Object object = mesh_object(std::move(mesh), file.options, source.mName.C_Str());
  object.material = static_cast<int>(source.mMaterialIndex);
  return object;
}

void add_assimp_objects(const aiScene& scene, const Transform& to_world, const ModelFile& file,
                        Model& model) {
  std::vector<std::optional<Object>> meshes(scene.mNumMeshes);
  for_each_in_parallel(meshes.size(),
                       [&](std::size_t i) { meshes[i] = assimp_object(*scene.mMeshes[i], file); });
  std::vector<std::pair<const aiNode*, Transform>> nodes{{scene.mRootNode, to_world}};
  while (!nodes.empty()) {
    const aiNode& node = *nodes.back().first;
    const Transform transform = nodes.back().second * from_assimp(node.mTransformation);
    nodes.pop_back();
    for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
      if (const std::optional<Object>& object = meshes[index]) place_object(model, *object, transform, file);
    }
    for (unsigned i = node.mNumChildren; i > 0; --i) nodes.emplace_back(node.mChildren[i - 1], transform);
  }
}

Texture::Wrap from_assimp(aiTextureMapMode mode) {
  if (mode == aiTextureMapMode_Mirror) return Texture::Wrap::mirror;
  return mode == aiTextureMapMode_Wrap ? Texture::Wrap::repeat : Texture::Wrap::clamp;
}

ClassicMap assimp_map(const aiScene& scene, const aiMaterial& material, aiTextureType type,
                      const ModelFile& file, ModelImages& images) {
  ClassicMap map;
  aiString path;
  std::array<aiTextureMapMode, 3> modes{};
  if (material.GetTexture(type, 0, &path, nullptr, nullptr, nullptr, nullptr, modes.data()) != AI_SUCCESS ||
      path.length == 0) {
    return map;
  }
  Texture& texture = map.texture;
  texture.wrap_u = from_assimp(modes[0]);
  texture.wrap_v = from_assimp(modes[1]);
  if (aiUVTransform uv; material.Get(AI_MATKEY_UVTRANSFORM(type, 0), uv) == AI_SUCCESS) {
    texture.transform = Transform::translation({tamed(uv.mTranslation.x), tamed(uv.mTranslation.y), 0}) *
                        Transform::scaling({tamed(uv.mScaling.x), tamed(uv.mScaling.y), 1});
  }
  // An embedded image of no height is an image file, of `mWidth` bytes.
  if (const aiTexture* inner = scene.GetEmbeddedTexture(path.C_Str());
      inner != nullptr && inner->mHeight == 0) {
    texture.bitmap = images.from_bytes(fmt::format("{}: image {}", file.name(), path.C_Str()),
                                       {reinterpret_cast<const char*>(inner->pcData), inner->mWidth});
  } else {
    texture.bitmap = images.from_file(path.C_Str(), file.path.parent_path(), [&] { return file.name(); });
  }
  return map;
}

ClassicMaterial assimp_material(const aiScene& scene, const aiMaterial& source, const ModelFile& file,
                                ModelImages& images) {
  const auto color = [&](const char* key, unsigned type, unsigned index) -> std::optional<Color> {
    aiColor4D value;
    if (source.Get(key, type, index, value) != AI_SUCCESS) return std::nullopt;
    return tamed_color({value.r, value.g, value.b});
  };
  const auto scalar = [&](const char* key, unsigned type, unsigned index) -> std::optional<float> {
    ai_real value = 0;
    if (source.Get(key, type, index, value) != AI_SUCCESS) return std::nullopt;
    return tamed(value);
  };
  const auto map = [&](aiTextureType type) { return assimp_map(scene, source, type, file, images); };

  ClassicMaterial material{source.GetName().C_Str()};
  if (material.name == AI_DEFAULT_MATERIAL_NAME) return {};
  material.diffuse_map = map(aiTextureType_DIFFUSE);
  if (!material.diffuse_map) material.diffuse_map = map(aiTextureType_BASE_COLOR);
  // In these formats a map replaces its colour.
  if (!material.diffuse_map) material.diffuse = color(AI_MATKEY_COLOR_DIFFUSE);
  material.specular = color(AI_MATKEY_COLOR_SPECULAR);
  material.emission = color(AI_MATKEY_COLOR_EMISSIVE);
  material.shininess = scalar(AI_MATKEY_SHININESS);
  if (const auto strength = scalar(AI_MATKEY_SHININESS_STRENGTH); strength && material.specular) {
    material.specular = *material.specular * std::clamp(*strength, 0.0F, 1.0F);
  }
  // Exporters disagree on the sense of Collada's transparency, so 0 is more often opaque than invisible.
  if (const auto opacity = scalar(AI_MATKEY_OPACITY); opacity > 0.0F) material.opacity = opacity;
  material.specular_map = map(aiTextureType_SPECULAR);
  material.emission_map = map(aiTextureType_EMISSIVE);
  material.opacity_map = map(aiTextureType_OPACITY);
  material.roughness_map = map(aiTextureType_DIFFUSE_ROUGHNESS);
  material.metallic_map = map(aiTextureType_METALNESS);
  // Collada's bump maps are listed as normals. Which kind it is shows in the pixels.
  material.bump_map = map(aiTextureType_NORMALS);
  if (!material.bump_map) material.bump_map = map(aiTextureType_HEIGHT);
  return material;
}

}  // namespace

Model read_with_assimp(ModelFile& file) {
  const std::string extension = lowercase_extension(file.path);
  if (extension == ".dae") file.bytes = decode_text(std::move(file.bytes), file.name());
  Assimp::Importer importer;
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene = importer.ReadFileFromMemory(
      file.bytes.data(), file.bytes.size(), aiProcess_ValidateDataStructure | aiProcess_JoinIdenticalVertices,
      &extension[1]);
  if (scene == nullptr) {
    std::string cause = importer.GetErrorString();
    constexpr std::string_view made_up_name = AI_MEMORYIO_MAGIC_FILENAME;
    if (const std::size_t at = cause.find(made_up_name); at != std::string::npos)
      cause.replace(at, made_up_name.size(), file.path.stem());
    fail("{}: {}", file.name(), cause);
  }
  file.free_bytes();
  Model model;
  if (scene->mRootNode == nullptr || !scene->HasMeshes()) return model;

  // 3MF has z up and sRGB colours. Assimp itself stands Collada files up.
  const bool is_3mf = extension == ".3mf";
  add_assimp_objects(*scene, is_3mf ? Transform::rotation({1, 0, 0}, -90) : Transform(), file, model);
  std::vector<bool> used(std::max(scene->mNumMaterials, 1U));
  for (const Object& object : model.objects) used.at(object.material) = true;
  ModelImages images(file);
  std::vector<ClassicMaterial> materials(used.size());
  for (unsigned i = 0; i < scene->mNumMaterials; ++i) {
    if (used[i]) materials[i] = assimp_material(*scene, *scene->mMaterials[i], file, images);
    if (std::optional<Color>& diffuse = materials[i].diffuse; is_3mf && diffuse) {
      std::vector<Color> colors{*diffuse};
      decode_vertex_colors(colors, 1);
      diffuse = colors[0];
    }
  }
  images.decode(model);
  add_classic_materials(model, materials);
  return model;
}

}  // namespace glint
