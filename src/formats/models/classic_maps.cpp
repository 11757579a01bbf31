#include "formats/models/classic_maps.hpp"

#include <set>
#include <utility>

#include "formats/models/model_images.hpp"
#include "image/bitmap.hpp"

namespace glint {
namespace {

/// As stored, from 0 to 1. Beyond the edge, that of the nearest pixel.
float stored_value(const Bitmap& bitmap, int x, int y, int channel) {
  const std::size_t row = std::clamp(y, 0, bitmap.height - 1);
  const std::size_t at = 4 * (row * bitmap.width + std::clamp(x, 0, bitmap.width - 1)) + channel;
  return bitmap.bytes.empty() ? bitmap.floats[at] : static_cast<float>(bitmap.bytes[at]) / 255;
}

/// Counts of an opacity map's pixels.
struct OpacityCensus {
  std::size_t shown = 0, clear = 0;
  std::size_t partial = 0;
  std::size_t graded = 0;  ///< Partial among partial neighbours, and so more than the soft rim of a shape.
};

OpacityCensus opacity_census(const Texture& map) {
  using enum Texture::Channel;
  const Bitmap& bitmap = *map.bitmap;
  const int channel = map.channel == alpha ? 3 : map.channel == blue ? 2 : map.channel == red ? 0 : 1;
  constexpr float noise = 0.04F;  // Of compression.
  const auto is_partial = [&](int x, int y) {
    return std::abs(stored_value(bitmap, x, y, channel) - 0.5F) < 0.5F - noise;
  };
  OpacityCensus census;
  // Many materials may share one large image. An odd step does not keep to a pattern's columns.
  const int step = std::min(bitmap.width, bitmap.height) / 512 | 1;
  for (int y = 0; y < bitmap.height; y += step) {
    for (int x = 0; x < bitmap.width; x += step) {
      ++(stored_value(bitmap, x, y, channel) > noise ? census.shown : census.clear);
      if (!is_partial(x, y)) continue;
      ++census.partial;
      if (is_partial(x - 1, y) && is_partial(x + 1, y) && is_partial(x, y - 1) && is_partial(x, y + 1))
        ++census.graded;
    }
  }
  return census;
}

/// Tiny, and with steps between its pixels where a photograph or a gradient has slopes.
bool is_pixel_art(const Bitmap& bitmap, bool needs_fine_detail) {
  constexpr int tiny = 64 * 64, small = 128 * 128;
  constexpr std::size_t small_palette = 64;
  const int pixels = bitmap.width * bitmap.height;
  if (pixels > small) return false;
  std::set<std::array<float, 4>> palette;
  double slopes = 0, bends = 0;
  int changes = 0;
  for (int y = 0; y < bitmap.height; ++y) {
    for (int x = 0; x < bitmap.width; ++x) {
      const double slopes_before = slopes;
      std::array<float, 4> color{};
      for (int c = 0; c < 4; ++c) {
        color[c] = stored_value(bitmap, x, y, c);
        for (const int down : {0, 1}) {
          const float ahead = stored_value(bitmap, x + 1 - down, y + down, c) - color[c];
          slopes += std::abs(ahead);
          bends += std::abs(ahead + stored_value(bitmap, x - 1 + down, y - down, c) - color[c]);
        }
      }
      changes += slopes > slopes_before ? 1 : 0;
      if (std::isfinite(slopes)) palette.insert(color);
    }
  }
  if (needs_fine_detail && changes < pixels / 6) return false;
  // A step bends twice as much as it slopes, and noise 1.7 times.
  return bends > 1.25 * slopes && (pixels <= tiny || palette.size() <= small_palette);
}

/// Alpha that hides everything is only a fourth byte that nobody filled.
void take_alpha_of_colors(Model& model, MaterialDraft& material) {
  Texture map = model.textures[material.kd.texture];
  if (!map.bitmap || !map.bitmap->has_alpha) return;
  map.channel = Texture::Channel::alpha;
  map.srgb = false;
  map.low = Color::all(0);
  map.high = Color::all(1);
  const OpacityCensus census = opacity_census(map);
  if (census.shown > 0 && census.clear + census.partial > 0)
    material.alpha.texture = add_image_texture(model, map);
}

}  // namespace

void settle_classic_maps(Model& model, MaterialDraft& material, bool by_blender) {
  if (!by_blender && material.kd.texture != no_texture && material.alpha.texture == no_texture &&
      material.opacity.texture == no_texture)
    take_alpha_of_colors(model, material);
  for (const int index :
       {material.kd.texture, material.ke.texture, material.alpha.texture, material.opacity.texture}) {
    if (index == no_texture) continue;
    Texture& texture = model.textures[index];
    if (texture.bitmap && is_pixel_art(*texture.bitmap, by_blender))
      texture.filter = Texture::Filter::nearest;
  }
  if (material.alpha.texture == no_texture || material.opacity.texture != no_texture) return;
  const Texture& map = model.textures[material.alpha.texture];
  const OpacityCensus census = opacity_census(map);
  // A cut-out is far cheaper, and differs only within a soft rim. In pixel art, there are none.
  const std::size_t graded = map.filter == Texture::Filter::nearest ? census.partial : census.graded;
  const bool is_glass = material.kt.value != Color{} && !material.thin;
  if (!is_glass && graded > census.shown / 50)
    material.opacity.texture = std::exchange(material.alpha.texture, no_texture);
}

}  // namespace glint
