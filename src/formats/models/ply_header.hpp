#pragma once

#include <bit>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/warnings.hpp"

namespace glint {

enum class PlyType { int8, uint8, int16, uint16, int32, uint32, int64, uint64, float32, float64 };

constexpr std::size_t size_of(PlyType type) {
  constexpr std::size_t sizes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  return sizes[static_cast<int>(type)];
}

struct PlyProperty {
  std::string name;  ///< In lower case, as are elements' names.
  PlyType type = PlyType::float32;
  std::optional<PlyType> length_type;  ///< For a list.
};

struct PlyElement {
  std::string name;
  std::size_t count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  std::optional<std::endian> byte_order;  ///< Empty for ASCII.
  std::vector<PlyElement> elements;       ///< Those that hold data. The file is long enough for their counts.
  std::vector<std::string> textures;      ///< From MeshLab's "comment TextureFile".
  std::size_t size = 0;
};

/// Throws Error.
PlyHeader parse_ply_header(std::string_view bytes, const std::string& name, const Warn& warn);

}  // namespace glint
