#include "compare/noise_cells.hpp"

#include <algorithm>
#include <cmath>

namespace glint {
namespace {

constexpr float seed_count = std::tuple_size_v<SeedRenders>;

NoiseCell pixel_cell(const SeedRenders& renders, const StoredLight& reference, int x, int y, int channel) {
  const float white = reference.ceiling(channel);
  const std::size_t pixel = static_cast<std::size_t>(y) * renders[0].width() + x;
  NoiseCell cell{.pixels = 1, .stored = reference.read(pixel, channel)};
  if (cell.stored > 0 && cell.stored >= white * reference.read(pixel, 3)) cell.clipped = cell.stored;
  float light = 0, coverage = 0;
  for (std::size_t seed = 0; seed < renders.size(); ++seed) {
    const float* values = renders[seed].pixel(x, y);
    const float alpha = renders[seed].channels() == 4 ? values[3] : 1;
    const float value = channel == 3 ? 1 : values[channel];
    cell.seeds[seed] = reference.rounded(value, alpha, channel);
    cell.light += cell.seeds[seed] / seed_count;
    if (value >= white) cell.clipped -= cell.seeds[seed] / seed_count;
    light += value * alpha / seed_count;
    coverage += alpha / seed_count;
  }
  cell.expected = {cell.light, std::min(light, white * coverage),
                   reference.rounded(coverage > 0 ? light / coverage : 0, coverage, channel)};
  return cell;
}

}  // namespace

void NoiseCell::add(const NoiseCell& other) {
  pixels += other.pixels;
  light += other.light;
  stored += other.stored;
  for (std::size_t i = 0; i < expected.size(); ++i) expected[i] += other.expected[i];
  for (std::size_t i = 0; i < seeds.size(); ++i) seeds[i] += other.seeds[i];
  roughness += other.roughness;
  clipped += other.clipped;
}

double NoiseCell::variance_between_seeds() const {
  double squares = 0;
  for (const double seed : seeds) squares += (seed - expected[0]) * (seed - expected[0]);
  return squares / (seed_count - 1) * (1 + 1 / seed_count);
}

CellGrid::CellGrid(int width, int height, int side)
    : width_(width), height_(height), side_(side), cells_(static_cast<std::size_t>(columns()) * rows()) {}

CellGrid::CellGrid(const SeedRenders& renders, const StoredLight& reference, int channel,
                   const std::vector<bool>& left_out)
    : CellGrid(renders[0].width(), renders[0].height(), 1) {
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      if (left_out[static_cast<std::size_t>(y) * width_ + x]) continue;
      at(x, y) = pixel_cell(renders, reference, x, y, channel);
    }
  }
  // A speck stands out both across and down, and the edge of something that moved in just one of the two.
  // The mean of the lesser square is 0.79 of the variance of Gaussian noise.
  const auto residual = [](const NoiseCell* cell) { return cell->stored - cell->expected[0]; };
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const auto [left, right, above, below] = neighbours(x, y);
      NoiseCell& cell = at(x, y);
      const float across = residual(&cell) - (residual(left) + residual(right)) / 2;
      const float down = residual(&cell) - (residual(above) + residual(below)) / 2;
      cell.roughness = cell.pixels * std::min(across * across, down * down) / 0.79F;
    }
  }
}

std::array<const NoiseCell*, 4> CellGrid::neighbours(int x, int y) const {
  const auto mirrored = [](int place, int size) {
    return std::clamp(place < size ? std::abs(place) : size - 2, 0, size - 1);
  };
  return {&at(mirrored(x - 1, columns()), y), &at(mirrored(x + 1, columns()), y),
          &at(x, mirrored(y - 1, rows())), &at(x, mirrored(y + 1, rows()))};
}

NoiseCell CellGrid::sum(const PixelArea& cells) const {
  const PixelArea part = cells.within({0, 0, columns(), rows()});
  NoiseCell total;
  for (int y = part.y; y < part.y + part.height && !part.empty(); ++y) {
    for (const NoiseCell& cell : std::span(&at(part.x, y), part.width)) total.add(cell);
  }
  return total;
}

PixelArea CellGrid::pixels_of(const PixelArea& cells) const {
  return PixelArea{cells.x * side_, cells.y * side_, cells.width * side_, cells.height * side_}.within(
      {0, 0, width_, height_});
}

CellGrid CellGrid::coarser() const {
  CellGrid grid(width_, height_, 2 * side_);
  for (int y = 0; y < grid.rows(); ++y) {
    for (int x = 0; x < grid.columns(); ++x) grid.at(x, y) = sum({2 * x, 2 * y, 2, 2});
  }
  return grid;
}

CellGrid CellGrid::signed_by_detail() const {
  CellGrid grid(width_, height_, side_);
  for (int y = 0; y < rows(); ++y) {
    for (int x = 0; x < columns(); ++x) {
      NoiseCell around;
      for (const NoiseCell* neighbour : neighbours(x, y)) around.add(*neighbour);
      NoiseCell cell = at(x, y);
      const double step = cell.light - around.light / 4;
      // Well above the noise, or the choice of pixels would itself set the renders apart from the reference.
      const double variance = cell.variance_between_seeds() + around.variance_between_seeds() / 4;
      if (around.pixels < 4 || step * step <= 25 * variance) continue;
      if (step < 0) {
        cell.stored = -cell.stored;
        for (float& value : cell.expected) value = -value;
        for (float& value : cell.seeds) value = -value;
      }
      grid.at(x, y) = cell;
    }
  }
  return grid;
}

}  // namespace glint
