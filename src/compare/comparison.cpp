#include "compare/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compare/windows.hpp"
#include "image/display.hpp"

namespace glint {
namespace {

struct PixelTally {
  std::int64_t differing = 0;
  std::int64_t non_finite = 0;
  double squared = 0;
  double largest = 0;
  int x = 0, y = 0;

  /// Of equal maxima, the first stays.
  void add(const PixelTally& later) {
    differing += later.differing;
    non_finite += later.non_finite;
    squared += later.squared;
    if (later.largest <= largest) return;
    largest = later.largest;
    x = later.x;
    y = later.y;
  }
};

PixelTally tally_pixels(const ImagePair& pair, double max_diff) {
  std::vector<PixelTally> rows(pair.height());
  for_row_bands(pair.width(), pair.height(), [&](int first, int end) {
    std::vector<PixelDifference> differences;
    for (int y = first; y < end; ++y) {
      if (pair.known_equal({0, y, pair.width(), 1})) continue;
      pair.differences(y, differences);
      PixelTally row;
      for (int x = 0; x < pair.width(); ++x) {
        const auto [largest, squared] = differences[x];
        row.add({largest <= max_diff ? 0 : 1, std::isinf(largest) ? 1 : 0, squared, largest, x, y});
      }
      rows[y] = row;
    }
  });
  PixelTally total;
  for (const PixelTally& row : rows) total.add(row);
  return total;
}

Metrics measure_pair(const ImagePair& pair, const PixelTally& tally) {
  const std::int64_t pixels = std::int64_t{pair.width()} * pair.height() - pair.ignored_pixels();
  // Ignored pixels are equal, and must not thin out the mean errors of the rest.
  const double thinning = static_cast<double>(pair.ignored_pixels()) / static_cast<double>(pixels);
  const double ssim = measure_ssim(pair);
  const double rmse = std::sqrt(tally.squared / static_cast<double>(pixels * (pair.translucent() ? 4 : 3)));
  const WindowError flip = measure_flip(pair);
  return {.pixels = pixels,
          .differing_pixels = tally.differing,
          .max_diff = tally.largest,
          .max_diff_x = tally.x,
          .max_diff_y = tally.y,
          .rmse = rmse,
          .psnr = 20 * std::log10(255 / rmse),
          .ssim = std::max(ssim - (1 - ssim) * thinning, -1.0),
          .flip_mean = std::min(flip.mean * (1 + thinning), flip.max),
          .flip_max = flip.max};
}

std::string levels_text(double levels) {
  return std::isinf(levels) ? "infinite" : fmt::format("{:.4g} level{}", levels, levels == 1 ? "" : "s");
}

std::string pixels_text(std::int64_t count, std::string_view verb) {
  return count == 1 ? fmt::format("1 pixel {}s", verb) : fmt::format("{} pixels {}", count, verb);
}

void judge_pixels(const Metrics& metrics, const Tolerances& limits, std::vector<std::string>& failures) {
  const double limit = limits.max_pixels.value_or(0);
  // The nudge keeps a product such as 29% of 100 from falling just short of a whole number.
  const double allowed = std::floor(
      limits.max_pixels_is_percent ? limit / 100 * static_cast<double>(metrics.pixels) * (1 + 1e-12) : limit);
  const double excess = static_cast<double>(metrics.differing_pixels) - allowed;
  if (excess <= 0) return;
  const double max_diff = limits.max_diff.value_or(0);
  const std::string pixels = pixels_text(metrics.differing_pixels, "differ");
  if (limits.max_pixels) {
    failures.push_back(
        fmt::format("{} by more than --max-diff {}, which is {:.0f} more than --max-pixels {}{} allows",
                    pixels, max_diff, excess, limit, limits.max_pixels_is_percent ? "%" : ""));
  } else {
    failures.push_back(fmt::format("{}: the largest difference is {}, {:.4g} above --max-diff {}", pixels,
                                   levels_text(metrics.max_diff), metrics.max_diff - max_diff, max_diff));
  }
}

/// Each test is written so that a NaN on either side fails it.
void judge_metrics(const Metrics& metrics, const Tolerances& limits, std::vector<std::string>& failures) {
  const bool others = limits.max_flip || limits.min_psnr || limits.min_ssim;
  if (limits.max_diff || limits.max_pixels || !others) judge_pixels(metrics, limits, failures);
  if (limits.max_flip && !(metrics.flip_mean <= *limits.max_flip)) {
    failures.push_back(fmt::format("mean FLIP is {:.6g}, {:.4g} above --max-flip {}", metrics.flip_mean,
                                   metrics.flip_mean - *limits.max_flip, *limits.max_flip));
  }
  if (limits.min_psnr && !(metrics.psnr >= *limits.min_psnr)) {
    failures.push_back(fmt::format("PSNR is {:.2f} dB, {:.4g} below --min-psnr {}", metrics.psnr,
                                   *limits.min_psnr - metrics.psnr, *limits.min_psnr));
  }
  if (limits.min_ssim && !(metrics.ssim >= *limits.min_ssim)) {
    failures.push_back(fmt::format("SSIM is {:.6f}, {:.4g} below --min-ssim {}", metrics.ssim,
                                   *limits.min_ssim - metrics.ssim, *limits.min_ssim));
  }
}

}  // namespace

Comparison compare_pair(const ImagePair& pair, const Tolerances& tolerances) {
  if (!pair.same_size()) {
    return {.failures = {fmt::format("the sizes differ: the image is {}x{} and the reference {}x{}",
                                     pair.width(), pair.height(), pair.width(ImagePair::reference),
                                     pair.height(ImagePair::reference))}};
  }
  if (pair.ignored_pixels() == std::int64_t{pair.width()} * pair.height()) {
    return {.failures = {"every pixel is ignored, so there is nothing to compare"}};
  }
  const PixelTally tally = tally_pixels(pair, tolerances.max_diff.value_or(0));
  const Metrics metrics = measure_pair(pair, tally);
  Comparison comparison{metrics};
  if (tally.non_finite > 0) {
    comparison.failures.push_back(fmt::format("{} NaN or infinity against another value, first at ({}, {})",
                                              pixels_text(tally.non_finite, "hold"), tally.x, tally.y));
  } else {
    judge_metrics(metrics, tolerances, comparison.failures);
  }
  return comparison;
}

std::vector<MetricText> describe_metrics(const Metrics& metrics) {
  const double percent =
      100 * static_cast<double>(metrics.differing_pixels) / static_cast<double>(metrics.pixels);
  const std::string place = fmt::format(" at ({}, {})", metrics.max_diff_x, metrics.max_diff_y);
  return {{"differing pixels",
           fmt::format("{} of {} ({:.3g}%)", metrics.differing_pixels, metrics.pixels, percent)},
          {"largest difference", levels_text(metrics.max_diff) + (metrics.max_diff > 0 ? place : "")},
          {"RMSE", levels_text(metrics.rmse)},
          {"PSNR", metrics.rmse == 0 ? "infinite" : fmt::format("{:.2f} dB", metrics.psnr)},
          {"SSIM", fmt::format("{:.6f}", metrics.ssim)},
          {"FLIP", fmt::format("mean {:.6f}, max {:.6f}", metrics.flip_mean, metrics.flip_max)}};
}

}  // namespace glint
