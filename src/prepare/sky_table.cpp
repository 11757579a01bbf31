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

int cell_of(float place, int cells) {
  return place > 0
             ? static_cast<int>(std::min(place * static_cast<float>(cells), static_cast<float>(cells - 1)))
             : 0;
}

/// Returns the place from 0 to 1, clear of the cell's sides.
float invert_shares(std::span<const float> shares, float random, int& cell) {
  // Unlike std::upper_bound, this search has no branch to mispredict.
  cell = 0;
  for (auto cells = static_cast<int>(shares.size()) - 1; cells > 1; cells -= cells / 2) {
    cell += cells / 2 * static_cast<int>(shares[cell + cells / 2] <= random);
  }
  const float within =
      std::clamp((random - shares[cell]) / (shares[cell + 1] - shares[cell]), 0.001F, 0.999F);
  return (static_cast<float>(cell) + within) / static_cast<float>(shares.size() - 1);
}

}  // namespace

SkyTable::SkyTable(const Environment& environment, const RowReader& read_row) {
  const int texels = texels_round(environment);
  if (texels == 0) return;
  columns_ = std::clamp(texels, 64, 4096);
  const int rows = columns_ / 2;
  within_rows_ = std::make_shared<std::vector<float>>(static_cast<std::size_t>(rows) * (columns_ + 1));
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
      row_totals[y] = accumulate_shares(weights, &(*within_rows_)[y * (columns_ + 1)]) *
                      std::sin(pi * (static_cast<double>(y) + 0.5) / rows);
    }
  });
  of_rows_.resize(rows + 1);
  // Each cell has four corners, and a solid angle of 2 pi^2 times the sine, over their number.
  mean_ = static_cast<float>(accumulate_shares(row_totals, of_rows_.data()) * pi / (8.0 * rows * columns_));
  peak_ = std::ranges::max(row_peaks);
}

Vec2f SkyTable::sample(Vec2f random) const {
  int y = 0, x = 0;
  const float v = invert_shares(of_rows_, random.y, y);
  return {invert_shares(row(y), random.x, x), v};
}

float SkyTable::density(Vec2f at) const {
  const int rows = columns_ / 2;
  const int y = cell_of(at.y, rows);
  const int x = cell_of(at.x, columns_);
  return (of_rows_[y + 1] - of_rows_[y]) * (row(y)[x + 1] - row(y)[x]) * static_cast<float>(rows * columns_);
}

}  // namespace glint
