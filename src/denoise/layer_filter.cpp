#include "denoise/layer_filter.hpp"

#include <atomic>
#include <numeric>

#include "base/parallel.hpp"

namespace glint {
namespace {

/// The next layer is guided by this one's light after so many levels.
constexpr std::size_t remembered_levels = 2;

/// Three steps a level, of which one compares patches; before them the search for fireflies, and a guess.
constexpr int reach_of_levels(std::size_t levels) {
  return window_radius + 1 + static_cast<int>(levels) +
         3 * window_radius * std::accumulate(level_strides.begin(), level_strides.begin() + levels, 0);
}
static_assert(reach_of_levels(level_strides.size()) + 5 * reach_of_levels(remembered_levels) <=
              LayerFilter::reach);
static_assert(window_radius * level_strides.back() + 1 <= Planes::margin);

void fill_rows_of(Planes& planes, const std::function<void(int)>& fill_row) {
  for_each_row(planes.height(), [&](int y) {
    fill_row(y);
    planes.extend_row(y);
  });
}

}  // namespace

LayerFilter::LayerFilter(const Image& negative, const PixelArea& area, std::string simd)
    : negative_(negative),
      area_(area),
      simd_(std::move(simd)),
      guides_(area.width, area.height, guide_channel::count),
      signal_(area.width, area.height, signal_channel::count),
      steadied_(area.width, area.height, signal_channel::count),
      smoothed_(area.width, area.height, signal_channel::count),
      remembered_(area.width, area.height, 1) {
  using namespace guide_channel;
  for_each_row(area.height, [&](int y) {
    for (int x = 0; x < area.width; ++x) {
      const NegativePixel pixel = NegativePixel::at(negative, area.x + x, area.y + y);
      for (int axis = 0; axis < 3; ++axis) guides_.row(y, normal_x + axis)[x] = pixel.normal[axis];
      guides_.row(y, depth)[x] = pixel.depth;
      guides_.row(y, openness)[x] = pixel.openness;
    }
  });
  for_each_row(area.height, [&](int y) { find_slopes(y); });
}

/// Of the slopes to either side, the gentler one is that of the pixel's own surface.
void LayerFilter::find_slopes(int y) {
  using namespace guide_channel;
  const auto gentler = [](float a, float b) { return std::abs(a) < std::abs(b) ? a : b; };
  const float* own = guides_.row(y, depth);
  const float* above = guides_.row(std::max(y - 1, 0), depth);
  const float* below = guides_.row(std::min(y + 1, area_.height - 1), depth);
  for (int x = 0; x < area_.width; ++x) {
    guides_.row(y, slope_x)[x] = gentler(own[x + 1] - own[x], own[x] - own[x - 1]);
    guides_.row(y, slope_y)[x] = gentler(below[x] - own[x], own[x] - above[x]);
  }
}

/// One sample tells nothing of its noise. Its neighbours do: a true edge or gradient is smooth in some
/// direction, and noise in none.
void LayerFilter::guess_variance(int y) {
  using namespace signal_channel;
  const float* own = signal_.row(y, brightness);
  const float* above = signal_.row(std::max(y - 1, 0), brightness);
  const float* below = signal_.row(std::min(y + 1, area_.height - 1), brightness);
  for (int x = 0; x < area_.width; ++x) {
    if (signal_.row(y, variance)[x] >= 0) continue;
    std::array bends{own[x - 1] + own[x + 1], above[x] + below[x], above[x - 1] + below[x + 1],
                     above[x + 1] + below[x - 1]};
    for (float& bend : bends) bend = std::abs(own[x] - bend / 2);
    std::ranges::sort(bends);
    const float deviation = bends[0] + bends[1];
    signal_.row(y, imbalance)[x] =
        std::copysign(deviation, 4 * own[x] - (own[x - 1] + own[x + 1] + above[x] + below[x]));
    signal_.row(y, variance)[x] = deviation * deviation;
  }
}

bool LayerFilter::load(const std::function<LayerPixel(const NegativePixel&)>& layer_of) {
  std::atomic<bool> noisy = false, unknown = false;
  fill_rows_of(signal_, [&](int y) {
    bool row_noisy = false, row_unknown = false;
    for (int x = 0; x < area_.width; ++x) {
      const LayerPixel pixel = layer_of(NegativePixel::at(negative_, area_.x + x, area_.y + y));
      const Estimate& light = pixel.light;
      const Color bare = quotient(light.mean, pixel.factor);
      const float scale = brightness_of(bare) / std::max(brightness_of(light.mean), 1e-30F);
      for (int channel = 0; channel < 3; ++channel) {
        signal_.row(y, signal_channel::red + channel)[x] = bare[channel];
        guides_.row(y, guide_channel::tint_red + channel)[x] = pixel.tint[channel];
      }
      signal_.row(y, signal_channel::brightness)[x] = brightness_of(bare);
      signal_.row(y, signal_channel::imbalance)[x] = light.imbalance * scale;
      signal_.row(y, signal_channel::variance)[x] = light.variance < 0 ? -1 : light.variance * scale * scale;
      guides_.row(y, guide_channel::trust)[x] = pixel.trust;
      guides_.row(y, guide_channel::shade)[x] = brightness_of(pixel.tint);
      guides_.row(y, guide_channel::earlier_light)[x] = remembered_.row(y)[x];
      row_noisy = row_noisy || light.variance != 0;
      row_unknown = row_unknown || light.variance < 0;
    }
    if (row_noisy) noisy = true;
    if (row_unknown) unknown = true;
  });
  if (!unknown) return noisy;
  for_each_row(area_.height, [&](int y) { guess_variance(y); });
  fill_rows_of(signal_, [](int /*y*/) {});
  return true;
}

void LayerFilter::remember_light() {
  constexpr float middle_grey = 0.2F;
  for_each_row(area_.height, [&](int y) {
    const float* light = signal_.row(y, signal_channel::brightness);
    for (int x = 0; x < area_.width; ++x) remembered_.row(y)[x] = light[x] / (light[x] + middle_grey);
  });
}

void LayerFilter::run(const std::function<LayerPixel(const NegativePixel&)>& layer_of, const Recipe& recipe,
                      std::size_t levels) {
  if (!load(layer_of)) return remember_light();
  const auto tame = GLINT_KERNEL_FOR(simd_, tame_fireflies);
  const auto steady = GLINT_KERNEL_FOR(simd_, steady_variance);
  const auto fit = GLINT_KERNEL_FOR(simd_, smooth);
  const auto restore = GLINT_KERNEL_FOR(simd_, restore_detail);
  fill_rows_of(smoothed_, [&](int y) { tame({guides_, signal_, smoothed_}, recipe, y); });
  std::swap(signal_, smoothed_);
  for (std::size_t i = 0; i < levels; ++i) {
    const Level& level = recipe.levels[i];
    fill_rows_of(steadied_, [&](int y) { steady({guides_, signal_, steadied_}, level, y); });
    fill_rows_of(smoothed_, [&](int y) { fit({guides_, steadied_, smoothed_}, level, y); });
    fill_rows_of(signal_, [&](int y) { restore({guides_, steadied_, signal_}, smoothed_, level, y); });
    if (i + 1 == remembered_levels) remember_light();
  }
}

}  // namespace glint
