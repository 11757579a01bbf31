#pragma once

#include <array>
#include <string>
#include <vector>

namespace glint {

struct ExrPart {
  std::string name;
  std::vector<std::string> channels;  ///< Such as "R", or "diffuse.R" in the layer "diffuse".
};

/// Where an EXR file has its picture.
struct ExrChannels {
  int part = 0;
  std::string layer;
  std::array<std::string, 4> names;  ///< To read as R, G, B and A. An empty name has none.
  bool grey = false;                 ///< The first stands for all three colours.
  bool chroma = false;               ///< The first is luminance, with RY and BY beside it.

  bool uses(const std::string& channel) const;
};

/// Colour comes before luminance, and that before a lone channel of any name. Among equals, the unnamed layer
/// comes first, then one that is named like a renderer's final picture, then the file's order. Throws Error.
ExrChannels choose_exr_channels(const std::vector<ExrPart>& parts);

}  // namespace glint
