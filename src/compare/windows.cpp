#include "compare/windows.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/srgb.hpp"

namespace glint {
namespace {

/// A function on [0, 1] as straight pieces, with a knot at every 8-bit level.
class SampledCurve {
 public:
  explicit SampledCurve(double (*function)(double)) {
    for (int i = 0; i <= pieces; ++i)
      knots_[i] = static_cast<float>(function(static_cast<double>(i) / pieces));
  }

  float operator()(float x) const {
    const float place = x * pieces;
    const int piece = static_cast<int>(place);
    return knots_[piece] + (knots_[piece + 1] - knots_[piece]) * (place - static_cast<float>(piece));
  }

 private:
  static constexpr int pieces = 255 * 16;
  std::array<float, pieces + 2> knots_{};
};

const SampledCurve& srgb_curve_to(TilePlanes::Encoding encoding) {
  static const SampledCurve decode(srgb_to_linear), encode(linear_to_srgb);
  return encoding == TilePlanes::Encoding::linear ? decode : encode;
}

PixelArea with_margins(const PixelArea& tile, const ImagePair& pair) {
  const int x = std::max(tile.x - window_margin, 0);
  const int y = std::max(tile.y - window_margin, 0);
  return {x, y, std::min(tile.x + tile.width + window_margin, pair.width()) - x,
          std::min(tile.y + tile.height + window_margin, pair.height()) - y};
}

/// The mean is left as a sum.
WindowError pool_tile(const ImagePair& pair, const PixelArea& tile, const TileErrors& measure) {
  if (pair.known_equal(with_margins(tile, pair))) return {};
  std::vector<float> errors(window_tile_width * tile.height);
  measure(tile, 0, errors.data());
  if (pair.translucent()) {
    std::vector<float> over_white(errors.size());
    measure(tile, 1, over_white.data());
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = std::max(errors[i], over_white[i]);
  }
  double sum = 0;
  float largest = 0;
  for (int y = 0; y < tile.height; ++y) {
    for (int x = 0; x < tile.width; ++x) {
      sum += errors[y * window_tile_width + x];
      largest = std::max(largest, errors[y * window_tile_width + x]);
    }
  }
  return {sum, largest};
}

}  // namespace

TilePlanes::TilePlanes(const ImagePair& pair, int side, const PixelArea& tile, Encoding encoding,
                       float backdrop)
    : rows_(tile.height + 2 * window_margin), values_(3 * plane_size()) {
  const PixelArea area = with_margins(tile, pair);
  const int first = area.x - (tile.x - window_margin);
  const bool converts = pair.linear() != (encoding == Encoding::linear);
  const bool premultiplied = pair.premultiplied(side);
  const SampledCurve& convert = srgb_curve_to(encoding);
  std::array<float, 4 * window_stride> pixels{};
  for (int y = -window_margin; y < tile.height + window_margin; ++y) {
    pair.read_pixels(side, area.x, std::clamp(tile.y + y, 0, pair.height() - 1), area.width, pixels.data());
    for (float& value : pixels) value = value > 0 ? std::min(value, 1.0F) : 0;  // NaN too.
    for (int channel = 0; channel < 3; ++channel) {
      float* out = row(channel, y) + first;
      for (int x = 0; x < area.width; ++x) {
        const float alpha = pixels[4 * x + 3];
        out[x] =
            std::min(pixels[4 * x + channel] * (premultiplied ? 1 : alpha) + backdrop * (1 - alpha), 1.0F);
      }
      if (converts) std::transform(out, out + area.width, out, std::cref(convert));
      std::fill(out - first, out, out[0]);
      std::fill(out + area.width, out - first + window_stride, out[area.width - 1]);
    }
  }
}

double bell_sum(int radius, double sigma) {
  double sum = 0;
  for (int k = -radius; k <= radius; ++k) sum += bell_curve(k, sigma);
  return sum;
}

WindowError pool_window_error(const ImagePair& pair, const PixelArea& area, const TileErrors& measure) {
  std::vector<PixelArea> tiles;
  for (int y = 0; y < area.height; y += window_tile_height) {
    for (int x = 0; x < area.width; x += window_tile_width) {
      tiles.push_back({area.x + x, area.y + y, std::min(window_tile_width, area.width - x),
                       std::min(window_tile_height, area.height - y)});
    }
  }
  std::vector<WindowError> parts(tiles.size());
  parallel_chunks(tiles.size(), 1,
                  [&](std::size_t i, std::size_t /*end*/) { parts[i] = pool_tile(pair, tiles[i], measure); });
  WindowError total;
  for (const WindowError& part : parts) total = {total.mean + part.mean, std::max(total.max, part.max)};
  total.mean /= static_cast<double>(area.width) * area.height;
  return total;
}

}  // namespace glint
