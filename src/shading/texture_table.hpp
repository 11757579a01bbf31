#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

#include "base/float_transform.hpp"
#include "image/bitmap.hpp"
#include "scene/texture.hpp"

namespace glint {

/// A bitmap as linear RGBA, with versions of half the size down to one texel.
class Mipmap {
 public:
  using Texel = std::array<float, 4>;
  struct Level {
    int width, height;
    std::vector<Texel> texels;  ///< Empty for the first level, which is read from the bitmap.
  };

  Mipmap(std::shared_ptr<const Bitmap> bitmap, bool srgb, bool with_levels);

  const std::vector<Level>& levels() const { return levels_; }

  /// Row 0 is the top.
  Texel texel(int level, int x, int y) const {
    const Level& grid = levels_[level];
    const std::size_t index = static_cast<std::size_t>(y) * grid.width + x;
    if (!grid.texels.empty()) return grid.texels[index];
    if (bitmap_->bytes.empty()) {
      const float* values = &bitmap_->floats[4 * index];
      return {usable(values[0]), usable(values[1]), usable(values[2]), usable(values[3])};
    }
    const std::uint8_t* bytes = &bitmap_->bytes[4 * index];
    return {decoded_[bytes[0]], decoded_[bytes[1]], decoded_[bytes[2]], static_cast<float>(bytes[3]) / 255};
  }

 private:
  /// Float files may hold NaN and infinity.
  static float usable(float value) { return value == value ? std::clamp(value, -1e15F, 1e15F) : 0; }
  Level halved(int level) const;

  std::shared_ptr<const Bitmap> bitmap_;
  std::array<float, 256> decoded_{};
  std::vector<Level> levels_;
};

struct TextureRecord : Texture {
  FloatTransform to_texture;
  std::shared_ptr<const Mipmap> mipmap;
};

std::vector<TextureRecord> prepare_textures(const std::vector<Texture>& textures);

}  // namespace glint
