#include "image/exr_channels.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "base/files.hpp"

namespace glint {
namespace {

/// From a channel's last name, in lower case, to its full one.
using ExrLayer = std::map<std::string, std::string>;

enum class ExrContent { color, luminance, lone_channel, other };

/// Sets the names of `chosen`.
ExrContent name_exr_channels(const ExrLayer& layer, ExrChannels& chosen) {
  const auto find = [&](const char* letter, const char* word) {
    return layer.contains(letter) ? layer.at(letter) : layer.contains(word) ? layer.at(word) : "";
  };
  auto& names = chosen.names;
  names = {find("r", "red"), find("g", "green"), find("b", "blue"), find("a", "alpha")};
  if (std::count(names.begin(), names.begin() + 3, "") < 2) return ExrContent::color;
  names = {find("y", "luminance"), "", "", names[3]};
  chosen.chroma = !names[0].empty() && layer.contains("ry");
  chosen.grey = !chosen.chroma;
  // Beside X in a layer, Y is a coordinate.
  if (!names[0].empty() && (chosen.layer.empty() || !layer.contains("x"))) {
    return chosen.chroma ? ExrContent::color : ExrContent::luminance;
  }
  if (layer.size() == 1) names[3].clear();
  if (layer.size() > (names[3].empty() ? 1U : 2U)) return ExrContent::other;
  for (const auto& [last_name, name] : layer) {
    if (name != names[3]) names[0] = name;
  }
  return ExrContent::lone_channel;
}

/// As Blender, Arnold, Nuke and others call it.
bool names_final_picture(const std::string& name) {
  const std::string words = lowercase(name);
  return std::ranges::any_of(std::array{"combined", "composite", "beauty", "rgb"},
                             [&](const char* word) { return words.find(word) != std::string::npos; });
}

}  // namespace

bool ExrChannels::uses(const std::string& channel) const {
  const std::string prefix = layer.empty() ? "" : layer + '.';
  return std::ranges::count(names, channel) > 0 ||
         (chroma && (channel == prefix + "RY" || channel == prefix + "BY"));
}

ExrChannels choose_exr_channels(const std::vector<ExrPart>& parts) {
  ExrChannels best;
  std::pair best_rank{ExrContent::other, 0};
  for (std::size_t part = 0; part < parts.size(); ++part) {
    std::map<std::string, ExrLayer> layers;
    for (const std::string& name : parts[part].channels) {
      const std::size_t last = name.rfind('.') + 1;
      layers[name.substr(0, last == 0 ? 0 : last - 1)].emplace(lowercase(name.substr(last)), name);
    }
    for (const auto& [name, layer] : layers) {
      ExrChannels chosen{.part = static_cast<int>(part), .layer = name};
      const ExrContent content = name_exr_channels(layer, chosen);
      // Two channels of no known meaning are no more a picture for being in two layers.
      if (content == ExrContent::lone_channel && layers.size() > 1) continue;
      const bool is_final = names_final_picture(name.empty() ? parts[part].name : name);
      const int obscurity = name.ends_with("Combined") ? 2 : (name.empty() ? 0 : 3) + (is_final ? 0 : 1);
      if (const std::pair rank{content, obscurity}; rank < best_rank) {
        best = chosen;
        best_rank = rank;
      }
    }
  }
  if (best_rank.first == ExrContent::other) fail("it has no R, G and B channels, and no Y");
  return best;
}

}  // namespace glint
