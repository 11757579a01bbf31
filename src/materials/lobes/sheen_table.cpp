#include "materials/lobes/sheen_table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace glint {
namespace {

/// By the midpoint rule, with the directions to the light densest near the horizon.
double integrated_sheen(double cos_v, double roughness) {
  constexpr int heights = 24, turns = 12;
  const double exponent = 1 / (roughness * roughness);
  const double sin_v = std::sqrt(1 - cos_v * cos_v);
  double total = 0;
  for (int k = 0; k < turns; ++k) {
    const double cos_turn = std::cos(std::numbers::pi * (k + 0.5) / turns);
    for (int i = 0; i < heights; ++i) {
      const double root = (i + 0.5) / heights, cos_l = root * root;
      const double v_dot_l = cos_v * cos_l + sin_v * std::sqrt(1 - cos_l * cos_l) * cos_turn;
      const double square_sin_h = std::max(1 - (cos_v + cos_l) * (cos_v + cos_l) / (2 + 2 * v_dot_l), 0.0);
      const double fibres = (2 + exponent) * std::pow(square_sin_h, exponent / 2);
      total += fibres / (4 * (cos_l + cos_v - cos_l * cos_v)) * cos_l * 2 * root;
    }
  }
  return total / (heights * turns);
}

}  // namespace

const SheenTable& SheenTable::get() {
  static const SheenTable table;
  return table;
}

SheenTable::SheenTable() {
  const double first = std::sqrt(least_sheen_roughness);
  for (int row = 0; row < size; ++row) {
    const double root_roughness = first + (1 - first) * row / (size - 1);
    for (int column = 0; column < size; ++column) {
      const double root_cosine = static_cast<double>(column) / (size - 1);
      albedos_[row][column] =
          static_cast<float>(integrated_sheen(root_cosine * root_cosine, root_roughness * root_roughness));
    }
  }
}

float SheenTable::albedo(float cosine, float roughness) const {
  const auto place = [](float share) { return (share > 0 ? std::min(share, 0.99999F) : 0) * (size - 1); };
  const float first = std::sqrt(least_sheen_roughness);
  const float x = place(std::sqrt(cosine)), y = place((std::sqrt(roughness) - first) / (1 - first));
  const int column = static_cast<int>(x), row = static_cast<int>(y);
  const auto along = [&](const std::array<float, size>& values) {
    return values[column] + (values[column + 1] - values[column]) * (x - static_cast<float>(column));
  };
  const float below = along(albedos_[row]);
  return below + (along(albedos_[row + 1]) - below) * (y - static_cast<float>(row));
}

}  // namespace glint
