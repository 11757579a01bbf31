#include "formats/json/assets.hpp"

#include "base/files.hpp"
#include "formats/grids/sequence.hpp"
#include "formats/ies.hpp"
#include "formats/json/convert.hpp"
#include "formats/paths.hpp"
#include "glint/error.hpp"
#include "image/texture_image.hpp"

namespace glint {
namespace {

/// Puts the place of the reference before an error in the file itself.
template <typename Read>
auto read_referenced(const Json& reference, Read read) {
  try {
    return std::make_shared<const decltype(read())>(read());
  } catch (const Error& error) {
    reference.fail(error.what());
  }
}

}  // namespace

void Assets::refuse_idle(const Json* value, std::string_view why) const {
  if (value == nullptr) return;
  const std::string message = in_quotes(*value->key) + " has no effect " + std::string(why);
  if (value->source->is_override) throw Error(value->about_key(message));
  if (value->source->warned.insert(message).second) warn_(value->about_key(message));
}

std::shared_ptr<const Bitmap> Assets::bitmap(const Json& reference, bool holds_colors) {
  const std::filesystem::path file = to_file(reference);
  StoredImage& image = images_[file_identity(file).string()];
  if (!image.values) {
    image.values = read_referenced(reference, [&] {
      const std::string bytes = read_file(file);
      return upright_texture(bytes, file.string(), image.tags = read_image_tags(bytes));
    });
    files_.push_back(file.string());
  }
  if (holds_colors && !image.colors) image.colors = in_srgb(image.values, image.tags, file.string(), warn_);
  return holds_colors ? image.colors : image.values;
}

std::shared_ptr<const Photometry> Assets::photometry(const Json& reference) {
  const std::filesystem::path file = to_file(reference);
  auto& photometry = photometries_[file_identity(file).string()];
  if (!photometry) {
    photometry = read_referenced(reference, [&] { return decode_ies(read_file(file), file.string()); });
    files_.push_back(file.string());
  }
  return photometry;
}

std::shared_ptr<const Model> Assets::volume(const Json& reference, const VolumeFiles& files) {
  auto& model = volumes_[{file_identity(files.density).string(), files.temperature.string(),
                          files.choice.density, files.choice.temperature}];
  if (!model) {
    model = read_referenced(reference, [&] { return read_volume_files(files, false); });
    for (const auto& source : model->files) files_.push_back(source.string());
  }
  return model;
}

std::shared_ptr<const Model> Assets::model(const Json& reference, const ModelOptions& options) {
  const std::filesystem::path file = to_file(reference);
  auto& model = models_[{file_identity(file).string(), options.compute_normals, options.crease_angle,
                         options.smoothing_groups, options.choice}];
  if (!model) {
    model = read_referenced(reference, [&] { return read_model(file, options, warn_); });
    for (const auto& source : model->files) files_.push_back(source.string());
    add_repertoire(repertoires, model->repertoire);
  }
  return model;
}

}  // namespace glint
