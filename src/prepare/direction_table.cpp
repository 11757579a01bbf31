#include "prepare/direction_table.hpp"

#include <cmath>
#include <numeric>
#include <vector>

namespace glint {
namespace {

/// The bins along Morton's curve, so that well spread slots give well spread directions.
std::vector<std::uint16_t> curve_through_bins() {
  std::vector<std::uint16_t> bins;
  for (int i = 0; bins.size() < DirectionTable::bins; ++i) {
    int x = 0, y = 0;
    for (int bit = 0; bit < 8; ++bit) {
      x |= (i >> 2 * bit & 1) << bit;
      y |= (i >> (2 * bit + 1) & 1) << bit;
    }
    if (x < DirectionTable::side && y < DirectionTable::side)
      bins.push_back(static_cast<std::uint16_t>(y * DirectionTable::side + x));
  }
  return bins;
}

}  // namespace

// The octahedron's edges fold onto themselves.
DirectionTable::Histogram blurred(const DirectionTable::Histogram& light, float share) {
  constexpr int last = DirectionTable::side - 1;
  const auto at = [&](int x, int y) { return light[y * DirectionTable::side + x]; };
  DirectionTable::Histogram result;
  for (int y = 0; y <= last; ++y) {
    for (int x = 0; x <= last; ++x) {
      const float around =
          (x > 0 ? at(x - 1, y) : at(x, last - y)) + (x < last ? at(x + 1, y) : at(x, last - y)) +
          (y > 0 ? at(x, y - 1) : at(last - x, y)) + (y < last ? at(x, y + 1) : at(last - x, y));
      result[y * DirectionTable::side + x] = (1 - share) * at(x, y) + share / 4 * around;
    }
  }
  return result;
}

bool DirectionTable::fill(const Histogram& light) {
  static const std::vector<std::uint16_t> curve = curve_through_bins();
  const double total = std::accumulate(light.begin(), light.end(), 0.0);
  if (!(total > 0 && std::isfinite(total))) return false;
  double so_far = 0;
  int slot = 0;
  for (const std::uint16_t bin : curve) {
    so_far += light[bin];
    const auto end = static_cast<int>(std::lround(so_far / total * slots));
    slots_of_bin[bin] = static_cast<std::uint16_t>(end - slot);
    while (slot < end) bin_of_slot[slot++] = bin;
  }
  return true;
}

}  // namespace glint
