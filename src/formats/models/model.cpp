#include "formats/models/model.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/models/reader.hpp"

namespace glint {
namespace {

struct ModelFormat {
  std::string_view extension;
  Model (*read)(ModelFile&);
};

constexpr ModelFormat model_formats[] = {
    {".obj", read_obj},         {".ply", read_ply},         {".stl", read_stl},    {".gltf", read_gltf},
    {".glb", read_gltf},        {".off", read_off},         {".mesh", read_medit}, {".dae", read_with_assimp},
    {".fbx", read_with_assimp}, {".3mf", read_with_assimp},
};

const ModelFormat* model_format_of(const std::filesystem::path& file) {
  const std::string extension = lowercase_extension(file);
  for (const ModelFormat& format : model_formats) {
    if (format.extension == extension) return &format;
  }
  return nullptr;
}

const ModelFormat& required_model_format(const std::filesystem::path& file) {
  if (const ModelFormat* format = model_format_of(file)) return *format;
  std::string known;
  for (const ModelFormat& format : model_formats) known += fmt::format(" {}", format.extension);
  fail("{}: unknown model format; the extension must be one of{}", file.string(), known);
}

}  // namespace

bool is_model_file(const std::filesystem::path& file) { return model_format_of(file) != nullptr; }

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
    fail("{}: the model has no faces; points and lines are not rendered", file.string());
  }
  model.files.insert(model.files.begin(), file);
  return model;
}

}  // namespace glint
