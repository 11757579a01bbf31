// The palette comes from splitting the cluster with the greatest squared error again and again, and is then
// improved by Lloyd's iteration.
#include "image/palette.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "base/parallel.hpp"
#include "image/display.hpp"

namespace glint {
namespace {

using CensusEntry = ColorCensus::Entry;

/// How much an error in each channel shows.
constexpr Levels channel_weights{3, 4, 2};

std::uint32_t packed_color(const std::uint8_t* pixel) { return pixel[0] << 16 | pixel[1] << 8 | pixel[2]; }

Levels unpacked_color(std::uint32_t color) {
  return {static_cast<int>(color >> 16), static_cast<int>(color >> 8 & 255), static_cast<int>(color & 255)};
}

int color_error(const Levels& a, const Levels& b) {
  int error = 0;
  for (int i = 0; i < 3; ++i) error += channel_weights[i] * (a[i] - b[i]) * (a[i] - b[i]);
  return error;
}

int nearest_index(const Palette& palette, const Levels& color) {
  int best = 0, least = std::numeric_limits<int>::max();
  for (int i = 0; i < std::ssize(palette); ++i) {
    const int error = color_error(palette[i], color);
    best = error < least ? i : best;
    least = std::min(error, least);
  }
  return best;
}

struct WeightedColor {
  Levels levels;
  double weight;
};

struct ColorMoments {
  double weight = 0;
  std::array<double, 3> sums{}, squares{};

  void add(const WeightedColor& color) {
    weight += color.weight;
    for (int i = 0; i < 3; ++i) {
      sums[i] += color.weight * color.levels[i];
      squares[i] += color.weight * color.levels[i] * color.levels[i];
    }
  }
  double error(int channel) const {
    return channel_weights[channel] * (squares[channel] - sums[channel] * sums[channel] / weight);
  }
  double error() const { return error(0) + error(1) + error(2); }
  Levels mean() const {
    const auto level = [&](int channel) { return static_cast<int>(std::lround(sums[channel] / weight)); };
    return {level(0), level(1), level(2)};
  }
};

/// Merges neighbours until few enough are left. The root of the count favours small areas of a colour of
/// their own.
std::vector<WeightedColor> thinned_colors(std::vector<CensusEntry> entries) {
  constexpr std::size_t most = 1 << 15;
  for (std::uint32_t bits = 0;; bits = 2 * bits + 1) {
    const auto cell = [mask = ~(bits * 0x010101)](const CensusEntry& entry) { return entry.color & mask; };
    std::ranges::stable_sort(entries, {}, cell);
    std::vector<WeightedColor> colors;
    for (std::size_t i = 0; i < entries.size() && colors.size() <= most;) {
      ColorMoments moments;
      for (const std::uint32_t first = cell(entries[i]); i < entries.size() && cell(entries[i]) == first; ++i)
        moments.add({unpacked_color(entries[i].color), static_cast<double>(entries[i].count)});
      colors.push_back({moments.mean(), std::sqrt(moments.weight)});
    }
    if (colors.size() <= most) return colors;
  }
}

struct ColorCluster {
  std::span<WeightedColor> colors;
  ColorMoments moments;

  explicit ColorCluster(std::span<WeightedColor> members) : colors(members) {
    for (const WeightedColor& color : colors) moments.add(color);
  }
  double error() const { return colors.size() > 1 ? moments.error() : 0; }
};

Palette split_colors(std::span<WeightedColor> colors, std::size_t count) {
  std::vector<ColorCluster> clusters{ColorCluster(colors)};
  while (clusters.size() < count) {
    ColorCluster& worst = *std::ranges::max_element(clusters, {}, &ColorCluster::error);
    if (worst.error() <= 0) break;
    const int channel =
        std::max({0, 1, 2}, [&](int a, int b) { return worst.moments.error(a) < worst.moments.error(b); });
    const double mean = worst.moments.sums[channel] / worst.moments.weight;
    const std::span<WeightedColor> all = worst.colors;
    const auto upper = std::stable_partition(
        all.begin(), all.end(), [&](const WeightedColor& color) { return color.levels[channel] <= mean; });
    if (upper == all.begin() || upper == all.end()) break;
    worst = ColorCluster({all.begin(), upper});
    clusters.emplace_back(std::span(upper, all.end()));
  }
  Palette palette;
  for (const ColorCluster& cluster : clusters) palette.push_back(cluster.moments.mean());
  return palette;
}

/// A colour as a mix of two of the palette's.
struct ColorMix {
  std::uint32_t color = ~0U;
  std::uint8_t nearest = 0, other = 0;
  std::uint8_t share = 0;  ///< Of the other, in 64ths.
};

ColorMix best_mix(const Palette& palette, std::uint32_t packed) {
  const Levels color = unpacked_color(packed);
  const int nearest = nearest_index(palette, color);
  const Levels& base = palette[nearest];
  ColorMix mix{packed, static_cast<std::uint8_t>(nearest)};
  const auto error = static_cast<float>(color_error(base, color));
  float least = error;
  for (int i = 0; i < std::ssize(palette) && error > 0; ++i) {
    int along = 0;
    for (int c = 0; c < 3; ++c)
      along += channel_weights[c] * (color[c] - base[c]) * (palette[i][c] - base[c]);
    if (along <= 0) continue;
    const auto span = static_cast<float>(color_error(base, palette[i]));
    const float share = static_cast<float>(along) / span;
    // What the mix misses, and a part of its own variance, which shows as grain.
    constexpr float grain = 0.15F;
    const float cost = error - share * share * span + grain * share * (1 - share) * span;
    if (cost >= least) continue;
    least = cost;
    mix.other = static_cast<std::uint8_t>(i);
    mix.share = static_cast<std::uint8_t>(std::lround(share * 64));
  }
  return mix;
}

/// From 0 to 63, in Bayer's pattern of 8 x 8.
int dither_threshold(int x, int y) {
  int threshold = 0;
  for (int bit = 0; bit < 3; ++bit) threshold = threshold << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return threshold;
}

}  // namespace

void ColorCensus::add(const Bitmap& bitmap) {
  std::vector<Entry> runs;
  for (std::size_t i = 0; i < bitmap.bytes.size(); i += 4) {
    if (bitmap.bytes[i + 3] < 128) continue;
    const std::uint32_t color = packed_color(&bitmap.bytes[i]);
    if (runs.empty() || runs.back().color != color) runs.push_back({color, 0});
    ++runs.back().count;
  }
  std::ranges::sort(runs, {}, &Entry::color);
  std::vector<Entry> all(runs.size() + entries_.size());
  std::ranges::merge(runs, entries_, all.begin(), {}, &Entry::color, &Entry::color);
  entries_.clear();
  for (const Entry& entry : all) {
    if (entries_.empty() || entries_.back().color != entry.color) entries_.push_back({entry.color, 0});
    entries_.back().count += entry.count;
  }
}

Palette ColorCensus::palette() const {
  std::uint64_t pixels = 0;
  for (const Entry& entry : entries_) pixels += entry.count;
  Palette palette;
  std::vector<Entry> rest;
  for (const Entry& entry : entries_) {
    if (entries_.size() <= clear_index || entry.count > pixels / 40) {
      palette.push_back(unpacked_color(entry.color));
    } else {
      rest.push_back(entry);
    }
  }
  if (rest.empty()) return palette;

  const std::size_t exact = palette.size();
  std::vector<WeightedColor> colors = thinned_colors(std::move(rest));
  for (const Levels& mean : split_colors(colors, clear_index - exact)) palette.push_back(mean);
  std::vector<int> nearest(colors.size());
  for (int round = 0; round < 6; ++round) {
    parallel_chunks(colors.size(), 2048, [&](std::size_t first, std::size_t end) {
      for (std::size_t i = first; i < end; ++i) nearest[i] = nearest_index(palette, colors[i].levels);
    });
    std::vector<ColorMoments> members(palette.size());
    for (std::size_t i = 0; i < colors.size(); ++i) members[nearest[i]].add(colors[i]);
    for (std::size_t i = exact; i < palette.size(); ++i) {
      if (members[i].weight > 0) palette[i] = members[i].mean();
    }
  }
  return palette;
}

std::vector<std::uint8_t> palette_indices(const Bitmap& bitmap, const Palette& palette) {
  std::vector<std::uint8_t> indices(bitmap.bytes.size() / 4, clear_index);
  for_row_bands(bitmap.width, bitmap.height, [&](int first, int end) {
    constexpr int cache_bits = 15;
    std::vector<ColorMix> cache(1 << cache_bits);
    for (int y = first; y < end; ++y) {
      for (int x = 0; x < bitmap.width; ++x) {
        const std::size_t pixel = static_cast<std::size_t>(y) * bitmap.width + x;
        if (bitmap.bytes[4 * pixel + 3] < 128) continue;
        const std::uint32_t color = packed_color(&bitmap.bytes[4 * pixel]);
        ColorMix& mix = cache[color * 2654435761U >> (32 - cache_bits)];
        if (mix.color != color) mix = best_mix(palette, color);
        indices[pixel] = dither_threshold(x, y) < mix.share ? mix.other : mix.nearest;
      }
    }
  });
  return indices;
}

}  // namespace glint
