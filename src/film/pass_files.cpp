#include "film/pass_files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "image/image_formats.hpp"

namespace glint {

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

std::vector<Pass> with_color_pass(std::vector<Pass> extra) {
  extra.push_back(Pass::color);
  std::ranges::sort(extra);
  extra.erase(std::unique(extra.begin(), extra.end()), extra.end());
  return extra;
}

std::filesystem::path pass_file(const std::filesystem::path& output, Pass pass) {
  if (pass == Pass::color) return output;
  const std::string& name = pass_names()[static_cast<std::size_t>(pass)];
  return std::filesystem::path(output).replace_extension(name + output.extension().string());
}

Display present_pass(Image& image, Pass pass, const std::filesystem::path& file, const Display& display) {
  const PassTraits& traits = traits_of(pass);
  if (is_linear_format(file) || traits.encoding == PassTraits::Encoding::light) return display;
  const std::span<float> values = image.values();
  pass_picture::Range range;
  for (std::size_t i = 0; traits.needs_range && i < values.size(); i += image.channels()) {
    if (values[i] > 0)
      range = {std::min<double>(range.least, values[i]), std::max<double>(range.most, values[i])};
  }
  for (std::size_t i = 0; traits.picture != nullptr && i < values.size(); i += image.channels()) {
    const Color color = traits.picture({values[i], values[i + 1], values[i + 2]}, range);
    for (int channel = 0; channel < 3; ++channel) values[i + channel] = color[channel];
  }
  return {.gamma = traits.encoding == PassTraits::Encoding::gamma ? display.gamma : 1, .bits = display.bits};
}

}  // namespace glint
