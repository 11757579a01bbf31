#include "image/sheet.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "image/lettering.hpp"
#include "image/levels.hpp"

namespace glint {
namespace {

constexpr int paper_level = 250, ink_level = 40;

struct SheetGrid {
  int columns = 1, rows = 1;
  int width = 1, height = 1;  ///< Of the largest picture.

  int label_height() const { return std::max(height / 12, 20); }
  int gap() const { return label_height() / 5; }
  std::int64_t left(int column) const { return gap() + std::int64_t{column} * (width + gap()); }
  std::int64_t top(int row) const { return gap() + std::int64_t{row} * (height + label_height() + gap()); }

  void make_room_for(const Bitmap& picture) {
    width = std::max(width, picture.width);
    height = std::max(height, picture.height);
    if (std::max(left(columns), top(rows)) > limits::image_side ||
        left(columns) * top(rows) > limits::image_pixels) {
      fail("a sheet of {}x{} pixels passes the limits of {} a side and {} pixels; give a smaller --size",
           left(columns), top(rows), limits::image_side, limits::image_pixels);
    }
  }
};

std::uint8_t* sheet_pixel(Bitmap& sheet, std::int64_t x, std::int64_t y) {
  return &sheet.bytes[4 * (y * sheet.width + x)];
}

}  // namespace

Bitmap compose_sheet(std::span<const SheetCell> cells, std::size_t columns) {
  if (columns == 0)
    columns = cells.size() <= 3 ? cells.size() : static_cast<std::size_t>(std::ceil(std::sqrt(cells.size())));
  SheetGrid grid{static_cast<int>(columns), static_cast<int>((cells.size() + columns - 1) / columns)};
  std::vector<Bitmap> pictures;
  for (const SheetCell& cell : cells) {
    grid.make_room_for(pictures.emplace_back(cell.picture ? with_8_bits(cell.picture()) : Bitmap{}));
  }
  Bitmap sheet{.width = static_cast<int>(grid.left(grid.columns)),
               .height = static_cast<int>(grid.top(grid.rows)),
               .has_alpha = std::ranges::any_of(pictures, &Bitmap::has_alpha)};
  sheet.bytes.assign(std::size_t{4} * sheet.width * sheet.height, paper_level);
  for (std::size_t i = 3; i < sheet.bytes.size(); i += 4) sheet.bytes[i] = sheet.has_alpha ? 0 : 255;

  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::int64_t left = grid.left(static_cast<int>(i % columns)),
                       top = grid.top(static_cast<int>(i / columns));
    const Bitmap& picture = pictures[i];
    const std::size_t row_bytes = std::size_t{4} * picture.width;
    for (int y = 0; y < picture.height; ++y) {
      std::copy_n(&picture.bytes[y * row_bytes], row_bytes,
                  sheet_pixel(sheet, left + (grid.width - picture.width) / 2,
                              top + (grid.height - picture.height) / 2 + y));
    }
    // A label has paper behind it even on a clear sheet, so that it can be read on any page.
    const std::vector<std::uint8_t> ink = draw_label(cells[i].label, grid.width, grid.label_height());
    for (int y = 0; y < grid.label_height(); ++y) {
      for (int x = 0; x < grid.width; ++x) {
        std::uint8_t* pixel = sheet_pixel(sheet, left + x, top + grid.height + y);
        std::fill_n(pixel, 3, paper_level - (paper_level - ink_level) * ink[y * grid.width + x] / 255);
        pixel[3] = 255;
      }
    }
  }
  return sheet;
}

}  // namespace glint
