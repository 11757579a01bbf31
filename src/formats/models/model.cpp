#include "formats/models/model.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/isolation.hpp"
#include "formats/grids/sequence.hpp"
#include "formats/models/cad/jobs.hpp"
#include "formats/models/model_images.hpp"
#include "formats/models/reader.hpp"
#include "formats/models/twin_faces.hpp"
#include "formats/models/up_habits.hpp"
#include "formats/signatures.hpp"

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
  std::string_view unit, packages;
};

constexpr ModelFormat model_formats[] = {
    {".obj", read_obj},
    {".ply", read_ply},
    {".stl", read_stl, false, "mm"},
    {".gltf", read_gltf, true, "m"},
    {".glb", read_gltf, true, "m"},
    {".vrm", read_gltf, true, "m"},
    {".off", read_off},
    {".mesh", read_medit},
    {".xyz", read_xyz},
    {".pts", read_xyz},
    {".step", read_step, false, "mm"},
    {".stp", read_step, false, "mm"},
    {".iges", read_iges, false, "mm"},
    {".igs", read_iges, false, "mm"},
    {".3mf", three_mf_reader, true, "mm", "libzip-dev and libpugixml-dev"},
    {".dae", collada_reader, true, "m", "libpugixml-dev"},
    {".zae", zae_reader, true, "m", "libzip-dev and libpugixml-dev"},
    {".fbx", read_fbx, true, "m"},
    {".3ds", assimp_reader, true, "", "libassimp-dev"},
    {".vdb", read_grid_model, true},
    {".vol", read_grid_model, true},
    {".nrrd", read_grid_model, true},
    {".nhdr", read_grid_model, true},
};

const ModelFormat* model_format_of(std::string_view extension) {
  for (const ModelFormat& format : model_formats) {
    if (format.extension == extension) return &format;
  }
  return nullptr;
}

const ModelFormat& required_model_format(std::string_view extension, const std::filesystem::path& file) {
  const ModelFormat* format = model_format_of(extension);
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

bool is_model_file(const std::filesystem::path& file) { return is_model_format(lowercase_extension(file)); }

bool is_model_format(std::string_view format) { return model_format_of(format) != nullptr; }

bool states_up_axis(const std::filesystem::path& file) {
  const ModelFormat* format = model_format_of(lowercase_extension(file));
  return format != nullptr && format->states_up;
}

std::vector<std::string_view> readable_model_formats() {
  std::vector<std::string_view> names;
  for (const ModelFormat& format : model_formats) {
    if (format.extension == ".vdb" && !has_helper("glint-vdb-reader")) continue;
    const bool is_cad = format.read == read_step || format.read == read_iges;
    if (is_cad ? has_helper(cad_helper) : format.read != nullptr) names.push_back(format.extension.substr(1));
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
  if (is_grid_sequence(file)) return read_volume_files({.density = file, .access = options.access}, true);
  // Before a large file is read in vain.
  if (options.format.empty() && !is_model_file(file)) required_model_format(format_of_file(file), file);
  return decode_model(read_file(file), file, options, warn);
}

Model decode_model(std::string bytes, const std::filesystem::path& file, const ModelOptions& options,
                   const Warn& warn) {
  ModelFile source{file, std::move(bytes), options, warn};
  if (source.bytes.empty()) fail("{}: the file is empty", file.string());
  if (source.bytes.starts_with("version https://git-lfs")) {
    fail("{}: a Git LFS pointer, not the model itself; run `git lfs pull`", file.string());
  }
  std::string extension = options.format.empty() ? format_of_bytes(source.bytes, file) : options.format;
  if (!is_model_format(extension)) extension = lowercase_extension(file);
  const ModelFormat& format = required_model_format(extension, file);
  const UpHabit up = format.states_up ? UpHabit::stated : up_habit_of_writer(source.bytes, extension);
  Model model = format.read(source);
  if (model.objects.empty()) {
    fail(
        "{}: the model has no faces; lines are read only from OBJ and glTF, and points also from PLY, OFF "
        "and XYZ",
        file.string());
  }
  finish_image_textures(model, source);
  part_twin_faces(model);
  model.up = up;
  model.unit = format.unit;
  model.files = source.gate.files();
  model.files.insert(model.files.begin(), file);
  return model;
}

}  // namespace glint
