#include "film/exposure.hpp"

#include <algorithm>

namespace glint {
namespace {

/// Noise counts relative to a pixel's brightness plus this, or black pixels would never settle.
constexpr double dark_level = 0.05;

double brightness(const Exposure& pixel) {
  return (pixel.color.x() + pixel.color.y() + pixel.color.z()) / 3 / pixel.samples;
}

double sample_variance(const Exposure& pixel) {
  return std::max(pixel.square_brightness / pixel.samples - brightness(pixel) * brightness(pixel), 0.0);
}

/// What a square of pixels tells of the noise of each.
class Neighbourhood {
 public:
  Neighbourhood(std::span<const Exposure> tile, int place, int radius) {
    const int x = place % tile_side, y = place / tile_side;
    for (int row = std::max(y - radius, 0); row <= std::min(y + radius, tile_side - 1); ++row) {
      for (int column = std::max(x - radius, 0); column <= std::min(x + radius, tile_side - 1); ++column) {
        const Exposure& pixel = tile[row * tile_side + column];
        if (pixel.samples == 0) continue;
        ++pixels_;
        brightness_ += brightness(pixel);
        variance_ += sample_variance(pixel);
        coverage_ += pixel.coverage;
      }
    }
  }

  double relative_error(int samples) const {
    return std::sqrt(variance_ / pixels_ / samples) / (brightness_ / pixels_ + dark_level);
  }
  bool is_unlit() const { return brightness_ == 0 && coverage_ > 0; }

 private:
  double pixels_ = 0, brightness_ = 0, variance_ = 0, coverage_ = 0;
};

}  // namespace

void drop_settled_pixels(std::span<const Exposure> tile, float noise_target, bool by_chance,
                         std::vector<int>& places) {
  const int samples = tile[places.front()].samples;
  const auto is_calm = [&](int place, int radius) {
    return Neighbourhood(tile, place, radius).relative_error(samples) < noise_target;
  };
  if (!by_chance) {
    std::erase_if(places, [&](int place) { return is_calm(place, 0); });
    return;
  }
  // A pixel whose paths have yet to find a rare light looks calm, and stopping it would darken the picture.
  // Its neighbours have seen that light, or will have after a million samples.
  constexpr int patience = 1024, near = 2;
  const Neighbourhood all(tile, 0, tile_side);
  if (all.relative_error(samples) > 2 * noise_target || (all.is_unlit() && samples < patience)) return;
  std::erase_if(places, [&](int place) { return is_calm(place, 0) && is_calm(place, near); });
}

}  // namespace glint
