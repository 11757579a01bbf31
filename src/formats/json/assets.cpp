#include "formats/json/assets.hpp"

#include "base/fail.hpp"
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

Bitmap bitmap_of(const Array& array) {
  const std::vector<std::size_t>& shape = array.shape;
  const std::size_t channels = shape.size() == 3 ? shape[2] : 1;
  if (shape.size() < 2 || shape.size() > 3 || channels == 2 || channels > 4 || array.values.empty())
    fail("an image is an array of rows, columns, and 1, 3 or 4 channels");
  if (std::max(shape[0], shape[1]) > limits::image_side)
    fail("an image may have {} pixels a side", limits::image_side);
  Bitmap bitmap{.width = static_cast<int>(shape[1]),
                .height = static_cast<int>(shape[0]),
                .linear = !array.holds_levels,
                .has_alpha = channels == 4};
  const Range range{0, array.holds_levels ? 255 : limits::coordinate};
  for (std::size_t i = 0; i < 4 * shape[0] * shape[1]; ++i) {
    const double value = i % 4 == 3 && channels < 4 ? (array.holds_levels ? 255 : 1)
                                                    : array.values[i / 4 * channels + i % 4 % channels];
    if (!range.holds(value))
      fail("the pixel at row {}, column {} {}", i / 4 / shape[1], i / 4 % shape[1], range.fault(value));
    array.holds_levels ? bitmap.bytes.push_back(static_cast<std::uint8_t>(value))
                       : bitmap.floats.push_back(static_cast<float>(value));
  }
  return bitmap;
}

}  // namespace

void Assets::refuse_idle(const Json* value, std::string_view why) const {
  if (value == nullptr) return;
  const std::string message = in_quotes(*value->key) + " has no effect " + std::string(why);
  if (value->source->is_override) throw Error(value->about_key(message));
  if (value->source->warned.insert(message).second) warn_(value->about_key(message));
}

const Array* Assets::array_of(const Json& value) const {
  if (arrays == nullptr || !value.is(Json::Kind::string) || !arrays->contains(*value.string)) return nullptr;
  const Array& array = arrays->at(*value.string);
  double size = 1;
  for (const std::size_t side : array.shape) size *= static_cast<double>(side);
  if (size != static_cast<double>(array.values.size()))
    value.fail("the array's shape does not fit its values");
  return &array;
}

std::size_t Assets::row_count(const Json& list) const {
  const Array* array = array_of(list);
  if (array != nullptr && (array->shape.size() != 2 || array->shape[1] == 0))
    list.fail("expected an array of rows and columns");
  return array != nullptr ? array->shape[0] : to_list(list).size();
}

void Assets::for_each_row(const Json& list, const std::function<void(const Json&)>& visit) const {
  const std::size_t rows = row_count(list);
  const Array* array = array_of(list);
  if (array == nullptr) return static_cast<void>(std::ranges::for_each(list.children, visit));
  Json row{.kind = Json::Kind::array, .place = list.place, .parent = &list, .source = list.source};
  row.children.resize(rows > 0 ? array->shape[1] : 0,
                      {.kind = Json::Kind::number, .place = list.place, .source = list.source});
  row.link();
  for (auto value = array->values.begin(); row.index < rows; ++row.index) {
    for (Json& item : row.children) item.number = *value++;
    visit(row);
  }
}

std::shared_ptr<const Bitmap> Assets::bitmap(const Json& reference, bool holds_colors) {
  if (const Array* array = array_of(reference)) {
    auto& known = images_[*reference.string].values;
    return known ? known : known = read_referenced(reference, [&] { return bitmap_of(*array); });
  }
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
