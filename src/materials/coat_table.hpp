#pragma once

#include <cmath>
#include <mutex>
#include <tuple>
#include <vector>

#include "materials/lobes/single_bounce.hpp"

namespace glint {

/// What a clear, rough coat does to the light on its way to a base and back. It is filled on first use.
class CoatTable {
 public:
  static constexpr int cosines = 64;

  struct Recipe {
    std::optional<float> slope;  ///< As a material has it. None if it varies.
    float base_slope, ior, thickness;
    int bounces;
    SlopeScale scale;
    FacetDistribution distribution;
    FacetBase base;
    bool correlated;

    auto values() const {
      return std::tuple(slope, base_slope, ior, thickness, bounces, scale, distribution, base, correlated);
    }
    bool operator<(const Recipe& other) const { return values() < other.values(); }
  };
  /// Lists are by evenly spaced cosines, outside the coat.
  struct alignas(64) Row {
    using List = std::array<float, cosines>;
    List entering;
    /// The same, unless the coat is rough and lies on a metal. Then it is fitted, so that the lobe of the
    /// first bounce holds as much light as rays bring out.
    List passing;
    /// For a white metal: what leaves after more than one bounce off it, and after how many on average.
    List late, late_bounces;
    float mean_entering;
    float returned;  ///< The share of the light from a matte base that comes back to it.
  };

  explicit CoatTable(const Recipe& recipe) : recipe_(recipe) {}

  /// Calls fill(recipe, alpha if that varies, row) for each row, unless that has been done.
  void make(const auto& fill) const {
    std::call_once(made_, [&] {
      rows_.resize(recipe_.slope ? 1 : levels);
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        const float root = static_cast<float>(i) / (levels - 1);
        fill(recipe_, root * root, rows_[i]);
      }
    });
  }

  float at(float Row::*value, float alpha) const {
    return by_alpha(alpha, [&](const Row& row) { return row.*value; });
  }
  float at(Row::List Row::*list, float alpha, float cosine) const {
    return by_alpha(alpha, [&](const Row& row) {
      return between(cosine, cosines, [&](int node) { return (row.*list)[node]; });
    });
  }

  /// Interpolates among `count` nodes that span 0 to 1.
  static float between(float share, int count, const auto& value_at) {
    const float place = (share > 0 ? std::min(share, 0.99999F) : 0) * static_cast<float>(count - 1);
    const int node = static_cast<int>(place);
    const float low = value_at(node);
    return low + (value_at(node + 1) - low) * (place - static_cast<float>(node));
  }

 private:
  static constexpr int levels = 16;  ///< By the root of alpha.

  float by_alpha(float alpha, const auto& value_of) const {
    if (recipe_.slope) return value_of(rows_[0]);
    return between(std::sqrt(alpha), levels, [&](int node) { return value_of(rows_[node]); });
  }

  Recipe recipe_;
  mutable std::once_flag made_;
  mutable std::vector<Row> rows_;
};

}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The alpha that a metal seems to have under a rough coat, whose index is 1 / `eta`. Each of the two
/// refractions turns a ray by a part of the top facet's tilt; the metal doubles its own.
GLINT_INLINE Float seen_through(Float metal, Float coat, Float eta) {
  return sqrt(square(metal) + 0.5F * square((1.0F - eta) * coat));
}

/// The table, once it is filled.
const CoatTable& filled(const CoatTable& table);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
