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
    std::vector<float> values;  ///< Four a texel. Empty where the bitmap serves as it is.
  };

  Mipmap(std::shared_ptr<const Bitmap> bitmap, bool srgb, bool with_levels);

  const std::vector<Level>& levels() const { return levels_; }

  /// Row 0 is the top.
  [[gnu::always_inline]] Float4 texel(const Level& level, int x, int y) const {
    const std::size_t index = 4 * (static_cast<std::size_t>(y) * level.width + x);
    if (level.values.empty() && bitmap_->floats.empty()) {
      const std::uint8_t* bytes = &bitmap_->bytes[index];
      return Float4{decoded_[bytes[0]], decoded_[bytes[1]], decoded_[bytes[2]],
                    static_cast<float>(bytes[3]) / 255};
    }
    Float4 result;
    std::memcpy(&result, &(level.values.empty() ? bitmap_->floats : level.values)[index], sizeof result);
    return result;
  }

 private:
  Level halved(const Level& source) const;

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
