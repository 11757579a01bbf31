#include "batch/passes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/float_vector.hpp"
#include "image/image_formats.hpp"

namespace glint {
namespace {

template <typename Recolor>
void recolor_pixels(Image& image, Recolor recolor) {
  const std::span<float> values = image.values();
  for (std::size_t i = 0; i < values.size(); i += image.channels()) {
    const Color color = recolor(Color{values[i], values[i + 1], values[i + 2]});
    for (int channel = 0; channel < 3; ++channel) values[i + channel] = color[channel];
  }
}

/// White at the nearest hit and dark grey at the farthest, so that black is left for no hit. It is linear
/// in 1 / depth, or else a floor that reaches the horizon would take the whole range.
void picture_depth(Image& image) {
  double least = std::numeric_limits<double>::infinity(), most = 0;
  recolor_pixels(image, [&](Color depth) {
    if (depth.x > 0) {
      least = std::min(least, 1.0 / depth.x);
      most = std::max(most, 1.0 / depth.x);
    }
    return depth;
  });
  recolor_pixels(image, [&](Color depth) {
    if (depth.x <= 0) return Color{};
    const double nearness = most > least ? (1.0 / depth.x - least) / (most - least) : 1;
    return Color::all(static_cast<float>(0.1 + 0.9 * nearness));
  });
}

Color picture_normal(Color normal) { return normal == Color{} ? normal : normal * 0.5F + Color::all(0.5F); }

/// Steps through the colour cube by Roberts's R3 sequence, which keeps any run of ids far apart.
Color picture_id(Color id) {
  if (id.x == 0) return {};
  const auto channel = [&](double step) {
    return static_cast<float>(0.2 + 0.8 * std::fmod(id.x * step, 1.0));
  };
  return {channel(0.8191725134), channel(0.6710436067), channel(0.5497004779)};
}

Color picture_uv(Color uv) {
  const auto repeated = [](double value) {
    return static_cast<float>(value == 1 ? 1 : value - std::floor(value));
  };
  return {repeated(uv.x), repeated(uv.y), 0};
}

/// Turns data into colours, and returns the encoding that shows them.
Display picture_pass(Image& image, Pass pass, const Display& display) {
  switch (pass) {
    case Pass::color:
    case Pass::ambient:
    case Pass::diffuse:
    case Pass::specular: return display;
    case Pass::albedo: return {.gamma = display.gamma, .bits = display.bits};
    case Pass::depth: picture_depth(image); break;
    case Pass::normal: recolor_pixels(image, picture_normal); break;
    case Pass::id: recolor_pixels(image, picture_id); break;
    case Pass::uv: recolor_pixels(image, picture_uv); break;
    case Pass::shadow: break;
  }
  return {.gamma = 1, .bits = display.bits};
}

}  // namespace

const std::vector<std::string>& pass_names() {
  static const std::vector<std::string> names{"color",  "depth",   "normal",  "id",       "uv",
                                              "albedo", "ambient", "diffuse", "specular", "shadow"};
  return names;
}

std::vector<Pass> parse_passes(std::string_view list) {
  std::vector<Pass> passes;
  for (std::size_t start = 0; start <= list.size();) {
    const std::string_view name = list.substr(start, list.find(',', start) - start);
    const auto found = std::ranges::find(pass_names(), lowercase(name));
    if (found == pass_names().end()) {
      std::string known;
      for (const std::string& other : pass_names()) known.append(known.empty() ? "" : ", ").append(other);
      fail("unknown pass \"{}\"; the passes are {}", name, known);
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
  return is_linear_format(file) ? display : picture_pass(image, pass, display);
}

}  // namespace glint
