#pragma once

#include <cstdint>
#include <string>

#include "support/packed.hpp"

namespace glint::testing {

/// A KTX2 file of one level, written field by field.
struct Ktx2File {
  std::uint32_t format = 37;  ///< R8G8B8A8_UNORM. UASTC has 0, and the model 166.
  std::uint32_t width = 1, height = 1, depth = 0, layers = 0, faces = 1, scheme = 0;
  std::uint8_t model = 1, transfer = 1, flags = 0, channel = 0;
  std::string key, value;
  std::string level;
  std::uint64_t unpacked_bytes = 0;

  std::string bytes() const {
    using U32 = std::uint32_t;
    const std::string descriptor = packed<U32>({44, 0, 2 | 40 << 16}) +
                                   packed<std::uint8_t>({model, 1, transfer, flags}) +
                                   packed<U32>({0, 0, 0, U32{channel} << 24, 0, 0, 0});
    const std::string entry = key + '\0' + value + '\0';
    std::string metadata = key.empty() ? "" : packed<U32>({static_cast<U32>(entry.size())}) + entry;
    metadata.resize((metadata.size() + 3) / 4 * 4);
    return "\xABKTX 20\xBB\r\n\x1A\n" +
           packed<U32>({format, 1, width, height, depth, layers, faces, 1, scheme}) +
           packed<U32>({104, 44, 148, static_cast<U32>(metadata.size())}) +
           packed<std::uint64_t>({0, 0, 148 + metadata.size(), level.size(), unpacked_bytes}) + descriptor +
           metadata + level;
  }
};

}  // namespace glint::testing
