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

  bool has_bytes() const { return bitmap_->floats.empty(); }
  bool has_linear_floats() const { return !has_bytes() && levels_[0].values.empty(); }
  /// From this one on, levels have `values`.
  std::uint32_t first_stored_level() const { return levels_.size() > 1 && levels_[1].values.empty() ? 2 : 1; }

  /// Row 0 is the top.
  [[gnu::always_inline]] Float4 texel(const Level& level, int x, int y) const {
    if (!level.values.empty()) return stored_texel(level, x, y);
    if (&level != levels_.data()) return half_size_texel(x, y);
    return has_bytes() ? byte_texel(x, y) : float_texel(x, y);
  }
  [[gnu::always_inline]] static Float4 stored_texel(const Level& level, int x, int y) {
    return load_four(&level.values[4 * index_of(level, x, y)]);
  }
  [[gnu::always_inline]] static float stored_channel(const Level& level, int x, int y, int channel) {
    return level.values[4 * index_of(level, x, y) + channel];
  }
  /// Of level 0.
  [[gnu::always_inline]] float byte_channel(int x, int y, int channel) const {
    return (channel == 3 ? alphas_ : decoded_)[bitmap_->bytes[4 * index_of(levels_[0], x, y) + channel]];
  }
  [[gnu::always_inline]] Float4 float_texel(int x, int y) const {
    return load_four(&bitmap_->floats[4 * index_of(levels_[0], x, y)]);
  }
  [[gnu::always_inline]] Float4 byte_texel(int x, int y) const {
    const std::uint8_t* bytes = &bitmap_->bytes[4 * index_of(levels_[0], x, y)];
    return Float4{decoded_[bytes[0]], decoded_[bytes[1]], decoded_[bytes[2]], alphas_[bytes[3]]};
  }

 private:
  [[gnu::always_inline]] static std::size_t index_of(const Level& level, int x, int y) {
    return static_cast<std::size_t>(y) * level.width + x;
  }

  /// Of level 1. For a large 8-bit bitmap that is not stored, as it would take as much memory again.
  Float4 half_size_texel(int x, int y) const;
  Level halved(const Level& source) const;

  std::shared_ptr<const Bitmap> bitmap_;
  std::array<float, 256> decoded_{}, alphas_{};
  std::vector<Level> levels_;
};

struct TextureRecord : Texture {
  FloatTransform to_texture;
  std::shared_ptr<const Mipmap> mipmap;
  std::shared_ptr<const TextureRecord> low_record, high_record, amount_record;
  bool by_uv_alone = true;  ///< It and those in it need nothing else of a hit.
  bool plain = true;        ///< Its value is no more than a pattern between two colours.
};

std::vector<TextureRecord> prepare_textures(const std::vector<Texture>& textures);

}  // namespace glint
