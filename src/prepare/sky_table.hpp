#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "scene/light.hpp"

namespace glint {

/// A density over the unit square of a panorama, in the world's orientation, that follows the environment's
/// brightness. It is even within each cell of a grid.
class SkyTable {
 public:
  /// Fills in the brightness along the row `v`, at u = i / (size - 1).
  using RowReader = std::function<void(float v, std::span<float> brightness)>;

  SkyTable() = default;
  /// Stays empty for a colour or a gradient. `read_row` is called from several threads.
  SkyTable(const Environment& environment, const RowReader& read_row);

  bool empty() const { return columns_ == 0; }
  /// Of the brightness, over all directions.
  float mean() const { return mean_; }
  float peak() const { return peak_; }
  Vec2f sample(Vec2f random) const;
  float density(Vec2f at) const;

 private:
  std::span<const float> row(int index) const {
    return std::span(*within_rows_).subspan(static_cast<std::size_t>(index) * (columns_ + 1), columns_ + 1);
  }

  int columns_ = 0;
  float mean_ = 0, peak_ = 0;
  /// Cumulative shares from 0 to 1: of the rows, and of the cells of each row.
  std::vector<float> of_rows_;
  std::shared_ptr<std::vector<float>> within_rows_;  ///< Copies of the table share it.
};

}  // namespace glint
