#pragma once

#include <functional>
#include <span>

#include "base/shared_list.hpp"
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
  int columns() const { return columns_; }
  int rows() const { return columns_ / 2; }
  /// Cumulative shares from 0 to 1, of which there is one more than there are rows.
  const float* of_rows() const { return of_rows_.data(); }
  /// The same for the cells of each row in turn.
  const float* within_rows() const { return within_rows_.data(); }

 private:
  int columns_ = 0;
  float mean_ = 0, peak_ = 0;
  SharedList<float> of_rows_, within_rows_;
};

}  // namespace glint
