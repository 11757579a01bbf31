#include "formats/models/assimp/import.hpp"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <span>

#include "base/fail.hpp"
#include "base/isolation.hpp"
#include "base/late_library.hpp"
#include "base/limits.hpp"
#include "scene/normals.hpp"

namespace glint {
namespace {

struct AssimpLibrary : LateLibrary {
  AssimpLibrary() : LateLibrary(GLINT_ASSIMP_FILE) {}

  GLINT_LATE_FUNCTION(aiCreatePropertyStore);
  GLINT_LATE_FUNCTION(aiGetErrorString);
  GLINT_LATE_FUNCTION(aiGetMaterialColor);
  GLINT_LATE_FUNCTION(aiGetMaterialFloatArray);
  GLINT_LATE_FUNCTION(aiGetMaterialIntegerArray);
  GLINT_LATE_FUNCTION(aiGetMaterialString);
  GLINT_LATE_FUNCTION(aiImportFileExWithProperties);
  GLINT_LATE_FUNCTION(aiReleaseImport);
  GLINT_LATE_FUNCTION(aiReleasePropertyStore);
  GLINT_LATE_FUNCTION(aiSetImportPropertyInteger);
};

const AssimpLibrary& assimp() {
  static const AssimpLibrary library;
  return library;
}

/// Its functions take one of the AI_MATKEY macros, which stand for three arguments.
struct MaterialKeys {
  std::optional<Color> color(const char* key, unsigned type, unsigned index) const {
    aiColor4D value;
    if (assimp().aiGetMaterialColor(material, key, type, index, &value) != AI_SUCCESS) return std::nullopt;
    return tamed_color({value.r, value.g, value.b});
  }
  template <unsigned Count = 1>
  std::optional<float> number(const char* key, unsigned type, unsigned index, unsigned item = 0) const {
    std::array<ai_real, Count> values{};
    unsigned count = Count;
    const aiReturn result =
        assimp().aiGetMaterialFloatArray(material, key, type, index, values.data(), &count);
    return result == AI_SUCCESS && item < count ? std::optional(tamed(values[item])) : std::nullopt;
  }
  int integer(const char* key, unsigned type, unsigned index) const {
    int value = 0;
    unsigned count = 1;
    assimp().aiGetMaterialIntegerArray(material, key, type, index, &value, &count);
    return value;
  }
  std::string text(const char* key, unsigned type, unsigned index) const {
    aiString value;
    assimp().aiGetMaterialString(material, key, type, index, &value);
    return value.C_Str();
  }

  const aiMaterial* material;
};

Texture::Wrap imported_wrap(int mode) {
  if (mode == aiTextureMapMode_Mirror) return Texture::Wrap::mirror;
  return mode == aiTextureMapMode_Wrap ? Texture::Wrap::repeat : Texture::Wrap::clamp;
}

constexpr std::pair<aiTextureType, ClassicMap ClassicMaterial::*> map_roles[] = {
    {aiTextureType_DIFFUSE, &ClassicMaterial::diffuse_map},
    {aiTextureType_SPECULAR, &ClassicMaterial::specular_map},
    {aiTextureType_EMISSIVE, &ClassicMaterial::emission_map},
    {aiTextureType_OPACITY, &ClassicMaterial::opacity_map},
    {aiTextureType_HEIGHT, &ClassicMaterial::bump_map}};

std::vector<ImportedMap> imported_maps(MaterialKeys keys) {
  std::vector<ImportedMap> maps;
  for (const auto& [type, role] : map_roles) {
    ImportedMap map{role, keys.text(AI_MATKEY_TEXTURE(type, 0))};
    if (map.path.empty()) continue;
    map.wrap_u = imported_wrap(keys.integer(AI_MATKEY_MAPPINGMODE_U(type, 0)));
    map.wrap_v = imported_wrap(keys.integer(AI_MATKEY_MAPPINGMODE_V(type, 0)));
    const auto uv = [&, kind = type](unsigned item, float fallback) {
      return keys.number<5>(AI_MATKEY_UVTRANSFORM(kind, 0), item).value_or(fallback);
    };
    map.transform =
        Transform::translation({uv(0, 0), uv(1, 0), 0}) * Transform::scaling({uv(2, 1), uv(3, 1), 1});
    maps.push_back(std::move(map));
  }
  return maps;
}

ImportedMaterial imported_material(MaterialKeys keys) {
  ImportedMaterial material{keys.text(AI_MATKEY_NAME)};
  if (material.name == AI_DEFAULT_MATERIAL_NAME || material.name == "%%%DEFAULT") return {};
  material.diffuse = keys.color(AI_MATKEY_COLOR_DIFFUSE);
  material.specular = keys.color(AI_MATKEY_COLOR_SPECULAR);
  material.emission = keys.color(AI_MATKEY_COLOR_EMISSIVE);
  material.shininess = keys.number(AI_MATKEY_SHININESS);
  if (const auto strength = keys.number(AI_MATKEY_SHININESS_STRENGTH); strength && material.specular) {
    material.specular = *material.specular * std::clamp(*strength, 0.0F, 1.0F);
  }
  if (const auto opacity = keys.number(AI_MATKEY_OPACITY); opacity > 0.0F) material.opacity = opacity;
  material.maps = imported_maps(keys);
  return material;
}

ImportedMesh imported_mesh(const aiMesh& source) {
  ImportedMesh mesh{source.mName.C_Str(), source.mMaterialIndex};
  for (unsigned i = 0; i < source.mNumVertices; ++i) {
    mesh.positions.push_back({source.mVertices[i].x, source.mVertices[i].y, source.mVertices[i].z});
    if (const aiVector3D* n = source.mNormals) mesh.normals.push_back(unit_normal({n[i].x, n[i].y, n[i].z}));
    if (const aiVector3D* uv = source.mTextureCoords[0]) mesh.uvs.push_back({tamed(uv[i].x), tamed(uv[i].y)});
  }
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    const std::size_t first = mesh.faces.corners.size();
    mesh.faces.corners.insert(mesh.faces.corners.end(), face.mIndices, face.mIndices + face.mNumIndices);
    mesh.faces.close_face(first);
  }
  return mesh;
}

Transform imported_transform(const aiMatrix4x4& m) {
  return Transform::from_rows({m.a1, m.a2, m.a3}, {m.b1, m.b2, m.b3}, {m.c1, m.c2, m.c3}, {m.a4, m.b4, m.c4});
}

/// Assimp itself stands the model up.
std::vector<ImportedInstance> imported_instances(const aiScene& scene) {
  std::vector<ImportedInstance> instances;
  std::vector<std::pair<const aiNode*, Transform>> nodes{
      {scene.mRootNode, imported_transform(scene.mRootNode->mTransformation)}};
  while (!nodes.empty()) {
    const auto [node, transform] = nodes.back();
    nodes.pop_back();
    for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes))
      instances.push_back({mesh, transform});
    if (instances.size() > limits::objects)
      fail("its instances are more than the limit of {} objects", limits::objects);
    for (unsigned i = node->mNumChildren; i > 0; --i) {
      const aiNode* child = node->mChildren[i - 1];
      nodes.emplace_back(child, transform * imported_transform(child->mTransformation));
    }
  }
  return instances;
}

/// All the files that Assimp can open: the model, from memory. Images are looked for later, through the gate.
struct LoneFile : aiFileIO {
  LoneFile(std::string_view contents, std::string file_name)
      : aiFileIO{open, close, nullptr}, bytes(contents), name(std::move(file_name)) {}

  struct Stream : aiFile {
    std::string_view bytes;
    std::size_t at = 0;
  };
  static Stream& stream(aiFile* file) { return *static_cast<Stream*>(file); }

  static std::size_t read(aiFile* file, char* out, std::size_t size, std::size_t count) {
    Stream& in = stream(file);
    count = size == 0 ? 0 : std::min(count, (in.bytes.size() - in.at) / size);
    in.at += in.bytes.copy(out, size * count, in.at);
    return count;
  }
  static aiReturn seek(aiFile* file, std::size_t offset, aiOrigin origin) {
    Stream& in = stream(file);
    const std::size_t at = origin == aiOrigin_END   ? in.bytes.size() - offset
                           : origin == aiOrigin_CUR ? in.at + offset
                                                    : offset;
    if (at > in.bytes.size()) return aiReturn_FAILURE;
    in.at = at;
    return aiReturn_SUCCESS;
  }
  static aiFile* open(aiFileIO* files, const char* path, const char* /*mode*/) {
    const auto& lone = *static_cast<LoneFile*>(files);
    if (path != lone.name) return nullptr;
    return new Stream{{.ReadProc = read,
                       .TellProc = [](aiFile* file) { return stream(file).at; },
                       .FileSizeProc = [](aiFile* file) { return stream(file).bytes.size(); },
                       .SeekProc = seek},
                      lone.bytes};
  }
  static void close(aiFileIO* /*files*/, aiFile* file) { delete static_cast<Stream*>(file); }

  std::string_view bytes;
  std::string name;
};

}  // namespace

ImportedScene assimp_scene(std::string_view bytes) {
  if (bytes.size() > std::numeric_limits<unsigned>::max()) fail("Assimp reads no more than 4 GiB");
  const AssimpLibrary& library = assimp();
  aiPropertyStore* options = library.aiCreatePropertyStore();
  library.aiSetImportPropertyInteger(options, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
  LoneFile file(bytes, "*.3ds");
  const std::unique_ptr<const aiScene, void (*)(const aiScene*)> scene(
      library.aiImportFileExWithProperties(file.name.c_str(), aiProcess_ValidateDataStructure, &file,
                                           options),
      library.aiReleaseImport);
  library.aiReleasePropertyStore(options);
  if (!scene) throw Error(library.aiGetErrorString());
  ImportedScene result;
  if (scene->mRootNode == nullptr || !scene->HasMeshes()) return result;
  result.instances = imported_instances(*scene);
  for (const aiMesh* mesh : std::span(scene->mMeshes, scene->mNumMeshes))
    result.meshes.push_back(imported_mesh(*mesh));
  for (const aiMaterial* material : std::span(scene->mMaterials, scene->mNumMaterials)) {
    result.materials.push_back(imported_material({material}));
  }
  return result;
}

ImportedScene import_with_assimp(std::string_view bytes, const std::string& name) {
  try {
    return run_isolated<assimp_scene>({"Assimp", bytes});
  } catch (const Error& error) {
    fail("{}: {}", name, error.what());
  }
}

}  // namespace glint
