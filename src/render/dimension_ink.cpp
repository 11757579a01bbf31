#include "render/dimension_ink.hpp"

#include <map>

#include "image/lettering.hpp"

namespace glint {
namespace {

/// The share of each pixel that is inked, by its row and column.
using InkedPixels = std::map<std::pair<int, int>, float>;

void ink_pixel(InkedPixels& pixels, int x, int y, double share) {
  if (share > 0) pixels[{y, x}] = std::max(pixels[{y, x}], static_cast<float>(std::min(share, 1.0)));
}

void ink_stroke(InkedPixels& pixels, const Vec3& from, const Vec3& to, double radius, const PixelArea& area) {
  const int reach = static_cast<int>(radius) + 2, steps = static_cast<int>(length(to - from));
  const Vec3 along = normalized(to - from);
  for (int step = 0; step <= steps; ++step) {
    const Vec3 middle = from + along * step;
    const PixelArea near = area.within({static_cast<int>(middle.x()) - reach,
                                        static_cast<int>(middle.y()) - reach, 2 * reach + 1, 2 * reach + 1});
    for (int i = 0; i < near.width * near.height; ++i) {
      const int x = near.x + i % near.width, y = near.y + i / near.width;
      const Vec3 offset = Vec3{x + 0.5, y + 0.5} - from;
      ink_pixel(
          pixels, x, y,
          radius + 0.5 - length(offset - along * std::clamp(dot(offset, along), 0.0, length(to - from))));
    }
  }
}

}  // namespace

void ink_dimension(const Dimension& dimension, const PixelArea& area,
                   const std::function<void(int, int, Color, float)>& lay) {
  const int height = dimension.label_height, width = height * static_cast<int>(dimension.label.size());
  const int glow = std::max(height / 24, 1);
  const PixelArea apron{area.x - glow, area.y - glow, area.width + 2 * glow, area.height + 2 * glow};
  InkedPixels ink, halo;
  for (const auto& [from, to] : dimension.strokes)
    ink_stroke(ink, {from.x, from.y}, {to.x, to.y}, std::max(height / 52.0, 0.5), apron);
  const std::vector<std::uint8_t> label = draw_label(dimension.label, width, height);
  for (int i = 0; i < width * height; ++i) {
    ink_pixel(ink, static_cast<int>(dimension.label_center.x) - width / 2 + i % width,
              static_cast<int>(dimension.label_center.y) - height / 2 + i / width, label[i] / 255.0);
  }
  const int side = 2 * glow + 1;
  for (const auto& [place, share] : ink) {
    for (int i = 0; i < side * side; ++i)
      ink_pixel(halo, place.second - glow + i % side, place.first - glow + i / side, 0.5 * share);
  }
  for (const InkedPixels* pixels : {&halo, &ink}) {
    const bool is_light = (pixels == &ink) == dimension.is_on_dark;
    for (const auto& [place, share] : *pixels) {
      const PixelArea pixel{place.second, place.first, 1, 1};
      // Light is blended, and not levels, so thin dark strokes would look too thin, and light ones too bold.
      if (area.within(pixel) == pixel)
        lay(pixel.x, pixel.y, Color::all(is_light ? 0.9F : 0.02F), share * (is_light ? share : 2 - share));
    }
  }
}

}  // namespace glint
