#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

// Numbers in binary files.
namespace glint {

/// The value stored at `at`, which need not be aligned.
template <typename T>
T load(const char* at, std::endian order = std::endian::little) {
  std::array<char, sizeof(T)> bytes;
  std::memcpy(bytes.data(), at, sizeof(T));
  if (order != std::endian::native) std::reverse(bytes.begin(), bytes.end());
  return std::bit_cast<T>(bytes);
}

}  // namespace glint
