#include "prepare/sky_table.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "image/bitmap.hpp"

namespace glint {
namespace {

/// Writes one more share than there are weights, and returns their total. A little is spread evenly, so that
/// no step is lost to rounding.
double accumulate_shares(std::span<const double> weights, float* shares) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double even = total > 0 ? 0.01 : 1;
  double running = 0;
  shares[0] = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    running += even / static_cast<double>(weights.size()) + (total > 0 ? (1 - even) * weights[i] / total : 0);
    shares[i + 1] = static_cast<float>(running);
  }
  shares[weights.size()] = 1;
  return total;
}

/// How many cells round the horizon resolve the environment. 0 if it needs no table.
int texels_round(const Environment& environment) {
  using enum Environment::Type;
  if (environment.type == sky) return 128;
  if (environment.bitmaps[0])
    return environment.bitmaps[0]->width * (environment.type == equirectangular ? 1 : 4);
  int most = 0;
  for (const Environment& part : environment.parts) most = std::max({most, 1, texels_round(part)});
  return most;
}

}  // namespace

SkyTable::SkyTable(const Environment& environment, const RowReader& read_row) {
  const int texels = texels_round(environment);
  if (texels == 0) return;
  columns_ = std::clamp(texels, 64, 4096);
  const int rows = this->rows();
  std::vector<float> of_rows(rows + 1), within_rows(static_cast<std::size_t>(rows) * (columns_ + 1));
  std::vector<double> row_totals(rows);
  std::vector<float> row_peaks(rows);
  parallel_chunks(rows, 32, [&](std::size_t begin, std::size_t end) {
    // The corners of a cell also see the neighbouring texels, which interpolation spreads into it.
    std::vector<float> below(columns_ + 1), above(columns_ + 1);
    std::vector<double> weights(columns_);
    read_row(static_cast<float>(begin) / static_cast<float>(rows), above);
    for (std::size_t y = begin; y < end; ++y) {
      std::swap(below, above);
      read_row(static_cast<float>(y + 1) / static_cast<float>(rows), above);
      for (int x = 0; x < columns_; ++x)
        weights[x] = static_cast<double>(below[x]) + below[x + 1] + above[x] + above[x + 1];
      row_peaks[y] = std::ranges::max(above);
      row_totals[y] = accumulate_shares(weights, &within_rows[y * (columns_ + 1)]) *
                      std::sin(pi * (static_cast<double>(y) + 0.5) / rows);
    }
  });
  // Each cell has four corners, and a solid angle of 2 pi^2 times the sine, over their number.
  mean_ = static_cast<float>(accumulate_shares(row_totals, of_rows.data()) * pi / (8.0 * rows * columns_));
  peak_ = std::ranges::max(row_peaks);
  of_rows_ = std::move(of_rows);
  within_rows_ = std::move(within_rows);
}

}  // namespace glint
