#include "denoise/brightness.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/parallel.hpp"
#include "film/negative.hpp"

namespace glint {
namespace {

/// A colour for each cell. Places beyond the border give the nearest one's.
class Cells {
 public:
  explicit Cells(const PixelArea& area)
      : columns_((area.width + brightness_cell - 1) / brightness_cell),
        rows_((area.height + brightness_cell - 1) / brightness_cell),
        colors_(static_cast<std::size_t>(columns_) * rows_) {}

  int columns() const { return columns_; }
  int rows() const { return rows_; }
  Color& at(int column, int row) {
    return colors_[std::clamp(row, 0, rows_ - 1) * columns_ + std::clamp(column, 0, columns_ - 1)];
  }

  Color blurred(int column, int row) {
    const auto across = [&](int y) { return at(column - 1, y) + at(column, y) * 2 + at(column + 1, y); };
    return across(row - 1) + across(row) * 2 + across(row + 1);
  }

  /// Between the cells' centres.
  Color at_pixel(int x, int y) {
    const auto between = [](Color a, Color b, int offset) {
      return a + (b - a) * ((static_cast<float>(offset % brightness_cell) + 0.5F) / brightness_cell);
    };
    x += brightness_cell / 2;
    y += brightness_cell / 2;
    const int column = x / brightness_cell, row = y / brightness_cell;
    return between(between(at(column - 1, row - 1), at(column, row - 1), x),
                   between(at(column - 1, row), at(column, row), x), y);
  }

 private:
  int columns_, rows_;
  std::vector<Color> colors_;
};

/// The two pixels of a cell that have lost the most light.
struct GreatestLosses {
  Color first;
  float second = 0;

  void add(Color loss) {
    second = std::max(second, std::min(brightness_of(loss), brightness_of(first)));
    if (brightness_of(loss) > brightness_of(first)) first = loss;
  }
};

/// What a cell's greatest loss has beyond what is usual there, and in the cells around.
Color lone_light(Cells& greatest, float second, int column, int row) {
  std::array<float, 9> around{};
  for (int i = 0; i < 9; ++i) around[i] = brightness_of(greatest.at(column + i % 3 - 1, row + i / 3 - 1));
  const float own = around[4];
  std::ranges::sort(around);
  const float usual = 2 * std::max(around[4], second);
  return own > usual ? greatest.at(column, row) * (1 - usual / own) : Color{};
}

}  // namespace

void match_brightness(Image& filtered, const PixelArea& area,
                      const std::function<Color(int, int)>& original) {
  Cells wanted(area), reached(area), gains(area), greatest(area), second(area);
  for_each_row(wanted.rows(), [&](int row) {
    std::vector<GreatestLosses> losses(wanted.columns());
    for (int y = row * brightness_cell; y < std::min((row + 1) * brightness_cell, area.height); ++y) {
      for (int x = 0; x < area.width; ++x) {
        const float* pixel = filtered.pixel(area.x + x, area.y + y);
        const Color color{pixel[0], pixel[1], pixel[2]};
        // Or the noise of a few very bright pixels would tint all around them.
        const float weight = 1 / (brightness_of(color) + 0.1F);
        const Color light = original(area.x + x, area.y + y);
        wanted.at(x / brightness_cell, row) += light * weight;
        reached.at(x / brightness_cell, row) += color * weight;
        losses[x / brightness_cell].add((light - color) * weight);
      }
    }
    for (int column = 0; column < wanted.columns(); ++column) {
      greatest.at(column, row) = losses[column].first;
      second.at(column, row) = Color::all(losses[column].second);
    }
  });
  for_each_row(wanted.rows(), [&](int row) {
    for (int column = 0; column < wanted.columns(); ++column)
      wanted.at(column, row) =
          wanted.at(column, row) - lone_light(greatest, second.at(column, row).x, column, row);
  });
  for_each_row(gains.rows(), [&](int row) {
    constexpr Color faint = Color::all(1e-10F);
    for (int column = 0; column < gains.columns(); ++column) {
      const Color gain = quotient(wanted.blurred(column, row) + faint, reached.blurred(column, row) + faint);
      gains.at(column, row) = min(max(gain, Color::all(0.5F)), Color::all(2));
    }
  });
  for_each_row(area.height, [&](int y) {
    for (int x = 0; x < area.width; ++x) {
      const Color gain = gains.at_pixel(x, y);
      for (int channel = 0; channel < 3; ++channel)
        filtered.pixel(area.x + x, area.y + y)[channel] *= gain[channel];
    }
  });
}

}  // namespace glint
