// Noise averages out over a block of pixels, and a change to the scene does not. So the reference's sum over
// each block, of every size from 3 x 3 pixels up, is held to the renders' sum, within the deviation that
// noise allows. All is in linear light, where more noise leaves the mean as it is.
#include "compare/noise.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compare/noise_cells.hpp"

namespace glint {
namespace {

/// A block is this many cells a side. Each scale doubles the cells' side.
constexpr int block_cells = 3;
/// Samplers may disagree by this share, since adaptive sampling and photons are slightly biased.
constexpr double bias_allowance = 0.01;
/// Of a false alarm at one scale of one channel, if the noise were Gaussian.
constexpr double alarm_chance = 1e-4;
/// A pixel that noise drove to white is taken to have lost this many whites.
constexpr double light_lost_to_clipping = 4;
/// Fewer pixels make no pattern, and tell too little of their own noise.
constexpr float least_detail_pixels = 4;

struct Finding {
  double excess = 1;  ///< The difference over what noise allows.
  PixelArea area{};
  double stored = 0, rendered = 0;
  int channel = 0;
  bool in_detail = false;
};

/// Photons make neighbours' noise alike, which only the seeds reveal. Five give a poor estimate for one
/// block, so it is pooled with those around.
double variance_between_seeds(const CellGrid& grid, int x, int y) {
  double pooled = 0, blocks = 0;
  for (const int down : {-2, 0, 2}) {
    for (const int across : {-2, 0, 2}) {
      const NoiseCell block = grid.sum({x + across, y + down, block_cells, block_cells});
      pooled += block.variance_between_seeds();
      blocks += block.pixels > 0 ? 1 : 0;
    }
  }
  return std::max(pooled / blocks, grid.sum({x, y, block_cells, block_cells}).variance_between_seeds());
}

void search_blocks(const CellGrid& grid, int channel, bool in_detail, Finding& worst) {
  const int columns = std::max(grid.columns() - block_cells + 1, 1);
  const int rows = std::max(grid.rows() - block_cells + 1, 1);
  const double deviations = std::sqrt(2 * std::log(columns * static_cast<double>(rows) / alarm_chance));
  // A block that happens to lack the rare bright samples looks smooth, and too dark. Its surroundings tell.
  const int margin = std::max(12 / grid.cell_side(), 2);
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) {
      const NoiseCell block = grid.sum({x, y, block_cells, block_cells});
      if (in_detail && block.pixels < least_detail_pixels) continue;
      const auto [least, most] = std::ranges::minmax(block.expected);
      const bool too_dark = block.stored < least;
      double gap = (too_dark ? least - block.stored : block.stored - most) - bias_allowance * block.light;
      // The sum of a few pixels has heavier tails than Gauss's curve.
      const double allowed = deviations * (1 + 1 / std::sqrt(std::max(block.pixels, 1.0F)));
      const auto is_worst = [&](double variance) {
        return gap > worst.excess * allowed * std::sqrt(variance);
      };
      if (!is_worst(block.roughness)) continue;

      const NoiseCell around =
          grid.sum({x - margin, y - margin, block_cells + 2 * margin, block_cells + 2 * margin});
      const double share = block.pixels / around.pixels;
      if (too_dark || in_detail) {
        gap -= light_lost_to_clipping * std::max({around.clipped * share, double{block.clipped}, 0.0});
      }
      // The floor keeps an image without any noise from dividing by zero.
      const double variance = std::max(
          {double{block.roughness}, around.roughness * share, variance_between_seeds(grid, x, y), 1e-60});
      if (!is_worst(variance)) continue;
      worst = {gap / (allowed * std::sqrt(variance)),
               grid.pixels_of({x, y, block_cells, block_cells}),
               block.stored / block.pixels,
               block.expected[0] / block.pixels,
               channel,
               in_detail};
    }
  }
}

void search_scales(CellGrid grid, int channel, bool in_detail, Finding& worst) {
  search_blocks(grid, channel, in_detail, worst);
  while (std::max(grid.columns(), grid.rows()) > block_cells) {
    grid = grid.coarser();
    search_blocks(grid, channel, in_detail, worst);
  }
}

}  // namespace

std::optional<std::string> difference_beyond_noise(const SeedRenders& renders, const Bitmap& reference,
                                                   const Display& display,
                                                   std::span<const PixelArea> ignored) {
  if (!std::ranges::all_of(reference.floats, [](float value) { return std::isfinite(value); })) {
    return "the reference holds NaN or infinity";
  }
  const StoredLight stored(reference, display);
  const std::vector<bool> left_out = covered_pixels(ignored, reference.width, reference.height);
  const int channels = reference.has_alpha ? 4 : renders[0].channels();
  Finding worst;
  for (int channel = 0; channel < channels; ++channel) {
    CellGrid pixels(renders, stored, channel, left_out);
    search_scales(pixels.signed_by_detail(), channel, true, worst);
    search_scales(std::move(pixels), channel, false, worst);
  }
  if (worst.area.empty()) return std::nullopt;
  if (worst.in_detail) return fmt::format("in the area {} the fine detail differs", worst.area.text());
  constexpr std::array names{"red", "green", "blue", "alpha"};
  return fmt::format("in the area {} the mean {} is {:.3g}, and {:.3g} in the reference", worst.area.text(),
                     names[worst.channel], worst.rendered, worst.stored);
}

}  // namespace glint
