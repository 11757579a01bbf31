#include "formats/models/model.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/models/reader.hpp"

namespace glint {
namespace {

using ReadModel = Model (*)(ModelFile&);

#ifdef GLINT_HAS_ASSIMP
constexpr ReadModel assimp_reader = read_3ds;
#else
constexpr ReadModel assimp_reader = nullptr;
#endif
#if defined(GLINT_HAS_ZIP) && defined(GLINT_HAS_PUGIXML)
constexpr ReadModel three_mf_reader = read_3mf;
#else
constexpr ReadModel three_mf_reader = nullptr;
#endif
#if defined(GLINT_HAS_ZIP) && defined(GLINT_HAS_PUGIXML)
constexpr ReadModel zae_reader = read_zae;
#else
constexpr ReadModel zae_reader = nullptr;
#endif
#ifdef GLINT_HAS_PUGIXML
constexpr ReadModel collada_reader = read_collada;
#else
constexpr ReadModel collada_reader = nullptr;
#endif

struct ModelFormat {
  std::string_view extension;
  ReadModel read;  ///< Null if glint was built without `packages`.
  bool states_up = false;
  std::string_view packages;
};

constexpr ModelFormat model_formats[] = {
    {".obj", read_obj},
    {".ply", read_ply},
    {".stl", read_stl},
    {".gltf", read_gltf, true},
    {".glb", read_gltf, true},
    {".off", read_off},
    {".mesh", read_medit},
    {".xyz", read_xyz},
    {".pts", read_xyz},
    {".3mf", three_mf_reader, true, "libzip-dev and libpugixml-dev"},
    {".dae", collada_reader, true, "libpugixml-dev"},
    {".zae", zae_reader, true, "libzip-dev and libpugixml-dev"},
    {".fbx", read_fbx, true},
    {".3ds", assimp_reader, true, "libassimp-dev"},
};

const ModelFormat* model_format_of(const std::filesystem::path& file) {
  const std::string extension = lowercase_extension(file);
  for (const ModelFormat& format : model_formats) {
    if (format.extension == extension) return &format;
  }
  return nullptr;
}

const ModelFormat& required_model_format(const std::filesystem::path& file) {
  const ModelFormat* format = model_format_of(file);
  if (format == nullptr) {
    std::string known;
    for (const ModelFormat& other : model_formats) known += fmt::format(" {}", other.extension);
    fail("{}: unknown model format; the extension must be one of{}", file.string(), known);
  }
  if (format->read == nullptr) {
    fail("{}: this glint was built without a reader for {}; install {}, and build again", file.string(),
         format->extension, format->packages);
  }
  return *format;
}

}  // namespace

bool is_model_file(const std::filesystem::path& file) { return model_format_of(file) != nullptr; }

bool states_up_axis(const std::filesystem::path& file) {
  const ModelFormat* format = model_format_of(file);
  return format != nullptr && format->states_up;
}

std::vector<std::string_view> readable_model_formats() {
  std::vector<std::string_view> names;
  for (const ModelFormat& format : model_formats) {
    if (format.read != nullptr) names.push_back(format.extension.substr(1));
  }
#ifdef GLINT_HAS_DRACO
  names.emplace_back("Draco");
#endif
#ifdef GLINT_HAS_MESHOPT
  names.emplace_back("meshopt");
#endif
  return names;
}

Model read_model(const std::filesystem::path& file, const ModelOptions& options, const Warn& warn) {
  required_model_format(file);  // Before a large file is read in vain.
  return decode_model(read_file(file), file, options, warn);
}

Model decode_model(std::string bytes, const std::filesystem::path& file, const ModelOptions& options,
                   const Warn& warn) {
  ModelFile source{file, std::move(bytes), options, warn};
  if (source.bytes.empty()) fail("{}: the file is empty", file.string());
  if (source.bytes.starts_with("version https://git-lfs")) {
    fail("{}: a Git LFS pointer, not the model itself; run `git lfs pull`", file.string());
  }
  Model model = required_model_format(file).read(source);
  if (model.objects.empty()) {
    fail(
        "{}: the model has no faces; lines are read only from OBJ and glTF, and points from PLY, XYZ and "
        "glTF",
        file.string());
  }
  model.files = source.gate.files();
  model.files.insert(model.files.begin(), file);
  return model;
}

}  // namespace glint
