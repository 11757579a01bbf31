#pragma once

#include <functional>
#include <span>
#include <string>

#include "image/bitmap.hpp"

namespace glint {

struct SheetCell {
  std::string label;
  /// Display levels. Without it the cell stays empty.
  std::function<Bitmap()> picture;
};

/// The pictures in rows, each at its own size and with its label below, in 8 bits. With 0 `columns` the grid
/// is about square. Throws Error if the sheet would pass the limits of an image.
Bitmap compose_sheet(std::span<const SheetCell> cells, std::size_t columns = 0);

}  // namespace glint
