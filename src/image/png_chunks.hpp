#pragma once

#include <libdeflate.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace glint {

inline std::string big_endian_32(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

inline void append_png_chunk(std::string& png, std::string_view type, std::string_view data) {
  png += big_endian_32(data.size());
  const std::size_t start = png.size();
  png.append(type).append(data);
  png += big_endian_32(libdeflate_crc32(0, png.data() + start, png.size() - start));
}

}  // namespace glint
