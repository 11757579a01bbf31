#pragma once

#include <libdeflate.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace glint {

inline std::string big_endian_32(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

inline std::uint32_t from_big_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<std::uint8_t>(byte);
  return value;
}

struct PngChunk {
  std::string_view type, data;
};

/// Up to IEND, or to where the file is cut short.
inline std::vector<PngChunk> chunks_of_png(std::string_view png) {
  constexpr std::size_t frame = 12;  // The length, the type and the CRC.
  std::vector<PngChunk> chunks;
  for (std::size_t at = 8; at + frame <= png.size() && (chunks.empty() || chunks.back().type != "IEND");) {
    const std::size_t length = from_big_endian(png.substr(at, 4));
    chunks.push_back({png.substr(at + 4, 4), png.substr(at + 8, length)});
    at += frame + length;
  }
  return chunks;
}

inline void append_png_chunk(std::string& png, std::string_view type, std::string_view data) {
  png += big_endian_32(data.size());
  const std::size_t start = png.size();
  png.append(type).append(data);
  png += big_endian_32(libdeflate_crc32(0, png.data() + start, png.size() - start));
}

}  // namespace glint
