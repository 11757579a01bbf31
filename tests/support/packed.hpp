#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <string>

namespace glint::testing {

/// The values' bytes, one after another.
template <typename T>
std::string packed(std::initializer_list<T> values, std::endian order = std::endian::little) {
  std::string bytes;
  for (const T value : values) {
    auto own = std::bit_cast<std::array<char, sizeof(T)>>(value);
    if (order != std::endian::native) std::reverse(own.begin(), own.end());
    bytes.append(own.begin(), own.end());
  }
  return bytes;
}

}  // namespace glint::testing
