#pragma once

#include <random>

#include "image/bitmap.hpp"
#include "image/image_formats.hpp"

namespace glint::testing {

using Bytes = std::vector<std::uint8_t>;
using Floats = std::vector<float>;

inline Bitmap decoded(const std::string& bytes) { return decode_bitmap(bytes, "file"); }

/// Values from 0 to 1.
inline Image noise_image(int width, int height, int channels = 3) {
  std::mt19937 random(width);
  Image image(width, height, channels);
  for (float& value : image.values()) value = static_cast<float>(random() % 4097) / 4096;
  return image;
}

inline Bitmap written_and_read(const Image& image, const std::string& name, const Display& display = {}) {
  return decode_bitmap(encode_image(image, name, display), name);
}

}  // namespace glint::testing
