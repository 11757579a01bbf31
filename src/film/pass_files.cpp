#include "film/pass_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "image/codecs.hpp"
#include "image/image_formats.hpp"

namespace glint {
namespace {

Image part_of_image(const Image& image, const PixelArea& area) {
  Image part(area.width, area.height, image.channels());
  for (int y = 0; y < area.height; ++y)
    std::copy_n(image.pixel(area.x, area.y + y), image.channels() * area.width, part.pixel(0, y));
  return part;
}

void make_picture(Image& image, const PassTraits& traits) {
  const std::span<float> values = image.values();
  const auto at = [&](std::size_t i) { return Color{values[i], values[i + 1], values[i + 2]}; };
  pass_picture::Range range;
  for (std::size_t i = 0; traits.needs_range && i < values.size(); i += image.channels()) {
    if (at(i) != Color{}) range = {min(range.least, at(i)), max(range.most, at(i))};
  }
  for (std::size_t i = 0; i < values.size(); i += image.channels()) {
    const Color color = traits.picture(at(i), range);
    for (int channel = 0; channel < 3; ++channel) values[i + channel] = color[channel];
  }
}

/// Whole multiples of `depth_unit`, or if that is 0 the numbers themselves. Only what is 0 becomes 0.
void make_levels(Image& image, double depth_unit, const std::filesystem::path& file) {
  constexpr double most = 65535;
  const std::span<float> values = image.values();
  for (std::size_t i = 0; i < values.size(); i += image.channels()) {
    if (depth_unit == 0 && values[i] > most)
      fail("{}: 16 bits cannot hold the number {}; use --pass-format exr", file.string(), values[i]);
    const double level = std::clamp(std::round(values[i] / (depth_unit > 0 ? depth_unit : 1)),
                                    values[i] > 0 ? 1.0 : 0.0, most);
    std::fill_n(&values[i], 3, static_cast<float>(level / most));
  }
}

}  // namespace

const std::vector<std::string>& pass_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all(pass_table.size());
    std::ranges::transform(pass_table, all.begin(), &PassTraits::name);
    return all;
  }();
  return names;
}

std::vector<Pass> parse_passes(std::string_view list) {
  std::vector<Pass> passes;
  for (std::size_t start = 0; start <= list.size();) {
    const std::string_view name = list.substr(start, list.find(',', start) - start);
    const auto found = std::ranges::find(pass_names(), lowercase(name));
    if (found == pass_names().end()) {
      fail("unknown pass \"{}\"; the passes are {}", name, fmt::join(pass_names(), ", "));
    }
    passes.push_back(static_cast<Pass>(found - pass_names().begin()));
    start += name.size() + 1;
  }
  return passes;
}

std::vector<Pass> PassFiles::all() const {
  std::vector<Pass> passes = extra;
  passes.push_back(Pass::color);
  std::ranges::sort(passes);
  passes.erase(std::unique(passes.begin(), passes.end()), passes.end());
  return passes;
}

std::filesystem::path PassFiles::file_of(const std::filesystem::path& picture, Pass pass) const {
  if (pass == Pass::color || (as_layers && lowercase_extension(picture) == ".exr")) return picture;
  const std::string extension = format.empty() ? picture.extension().string() : '.' + format;
  return std::filesystem::path(picture).replace_extension(
      as_layers ? "layers.exr" : std::string(traits_of(pass).name) + extension);
}

std::vector<std::filesystem::path> PassFiles::files(const std::filesystem::path& picture) const {
  std::vector<std::filesystem::path> files;
  for (const Pass pass : all()) files.push_back(file_of(picture, pass));
  files.erase(std::unique(files.begin(), files.end()), files.end());
  return files;
}

std::vector<PassImage> PassFiles::passes_in(const std::filesystem::path& file,
                                            const std::filesystem::path& picture,
                                            std::vector<PassImage> passes) const {
  if (!as_layers || lowercase_extension(file) != ".exr")
    std::erase_if(passes, [&](const PassImage& each) { return file_of(picture, each.pass) != file; });
  return passes;
}

std::string encode_passes(std::span<const PassImage> passes, const std::filesystem::path& file,
                          bool as_layers, const Display& display, Stamp stamp,
                          const std::optional<PixelArea>& crop) {
  if (as_layers && lowercase_extension(file) == ".exr") {
    std::deque<Image> cropped;
    std::vector<ImageLayer> layers;
    for (const auto& [pass, image] : passes) {
      layers.push_back({pass == Pass::color ? "" : traits_of(pass).name, traits_of(pass).channels,
                        crop ? &cropped.emplace_back(part_of_image(*image, *crop)) : image});
    }
    return encode_exr_layers(layers, stamp);
  }
  const PassTraits& traits = traits_of(passes.front().pass);
  const Image& light = *passes.front().image;
  std::optional<Image> copy;
  Display encoding = display;
  if (!is_linear_format(file) && traits.encoding != PassTraits::Encoding::light) {
    encoding = {.gamma = traits.encoding == PassTraits::Encoding::gamma ? display.gamma : 1,
                .bits = display.bits};
    if (display.bits == 16 && lowercase_extension(file) == ".png" &&
        traits.levels != PassTraits::Levels::picture) {
      if (traits.levels == PassTraits::Levels::depths) stamp.depth_unit = display.depth_unit;
      make_levels(copy.emplace(light), stamp.depth_unit, file);
    } else if (traits.picture != nullptr) {
      make_picture(copy.emplace(light), traits);
    }
  }
  if (crop) copy = part_of_image(copy ? *copy : light, *crop);
  return encode_image(copy ? *copy : light, file, encoding, stamp);
}

}  // namespace glint
