#pragma once

#include <array>
#include <cstring>
#include <memory>
#include <vector>

#include "base/float4.hpp"
#include "base/float_transform.hpp"
#include "image/bitmap.hpp"
#include "scene/texture.hpp"

namespace glint {

/// A bitmap as linear RGBA, with versions of half the size down to one texel.
class Mipmap {
 public:
  struct Level {
    int width, height;
    std::vector<float> values;  ///< Four a texel. Empty where they come from the bitmap.
  };

  Mipmap(std::shared_ptr<const Bitmap> bitmap, bool srgb, bool with_levels);

  const std::vector<Level>& levels() const { return levels_; }

  /// Row 0 is the top.
  [[gnu::always_inline]] Float4 texel(const Level& level, int x, int y) const {
    const std::size_t index = static_cast<std::size_t>(y) * level.width + x;
    if (!level.values.empty()) return load(&level.values[4 * index]);
    if (&level != levels_.data()) return half_size_texel(x, y);
    return bitmap_->floats.empty() ? decoded(index) : load(&bitmap_->floats[4 * index]);
  }

 private:
  [[gnu::always_inline]] static Float4 load(const float* values) {
    Float4 result;
    std::memcpy(&result, values, sizeof result);
    return result;
  }

  [[gnu::always_inline]] Float4 decoded(std::size_t index) const {
    const std::uint8_t* bytes = &bitmap_->bytes[4 * index];
    return Float4{decoded_[bytes[0]], decoded_[bytes[1]], decoded_[bytes[2]], alphas_[bytes[3]]};
  }

  /// Of level 1. For a large 8-bit bitmap that is not stored, as it would take as much memory again.
  Float4 half_size_texel(int x, int y) const;
  /// A texel of the level that follows `source`.
  Float4 merged(const Level& source, int x, int y) const;
  Level halved(const Level& source) const;

  std::shared_ptr<const Bitmap> bitmap_;
  std::array<float, 256> decoded_{}, alphas_{};
  std::vector<Level> levels_;
};

struct TextureRecord : Texture {
  FloatTransform to_texture;
  std::shared_ptr<const Mipmap> mipmap;
};

std::vector<TextureRecord> prepare_textures(const std::vector<Texture>& textures);

}  // namespace glint
