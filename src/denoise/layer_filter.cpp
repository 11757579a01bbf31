#include "denoise/layer_filter.hpp"

#include <utility>

#include "base/parallel.hpp"

namespace glint {
namespace {

/// The next layer is guided by this one's light after so many levels.
constexpr std::size_t remembered_levels = 2;

/// The guess of the variance, the search for fireflies, and three steps a level, of which one compares
/// patches.
constexpr int reach_of_strides(int sum_of_strides, int levels) {
  return 1 + window_radius + levels + 3 * window_radius * sum_of_strides;
}
static_assert(reach_of_strides(most_strides, most_levels) + 5 * reach_of_strides(3, remembered_levels) <=
              LayerFilter::reach);
static_assert(window_radius * widest_stride + 1 <= Planes::margin);

int rows_of_band() { return std::max(16, 2 * available_threads()); }

/// How many rows of the guides, and then of each signal, are still read after a band has been added.
std::vector<int> rows_behind(const Recipe& recipe) {
  int strides = 0;
  for (const Level& level : recipe.levels) strides += level.stride;
  std::vector<int> rows{reach_of_strides(strides, static_cast<int>(recipe.levels.size())) +
                            window_radius * recipe.levels.back().stride,
                        1 + 2 * window_radius};
  for (const Level& level : recipe.levels) {
    const int radius = window_radius * level.stride;
    rows.insert(rows.end(), {2 * radius, 3 * radius + 1, 2 * radius});
  }
  rows.push_back(0);
  return rows;
}

}  // namespace

LayerFilter::LayerFilter(const StoredNegative& negative, const PixelArea& area, std::string simd,
                         const Recipe& widest)
    : negative_(negative),
      area_(area),
      simd_(std::move(simd)),
      band_(rows_of_band()),
      guides_(area.width, area.height, guide_channel::count, band_ + rows_behind(widest).front()) {
  if (widest.levels.front().fit == Fit::all) remembered_.emplace(area.width, area.height, 1, area.height);
  const std::vector<int> rows = rows_behind(widest);
  for (const int behind : std::span(rows).subspan(1))
    signals_.emplace_back(area.width, area.height, signal_channel::count, band_ + behind);
}

std::size_t LayerFilter::bytes_for(int width, int height, const Recipe& widest) {
  std::size_t rows = widest.levels.front().fit == Fit::all ? height : 0;
  for (int channels = guide_channel::count; const int behind : rows_behind(widest))
    rows += static_cast<std::size_t>(std::exchange(channels, signal_channel::count)) *
            std::min(rows_of_band() + behind, height);
  return rows * width * sizeof(float);
}

/// Of the slopes to either side, the gentler one is that of the pixel's own surface.
void LayerFilter::find_slopes(int y) {
  using namespace guide_channel;
  const auto gentler = [](float a, float b) { return std::abs(a) < std::abs(b) ? a : b; };
  const float* own = guides_.row(y, depth);
  const float* above = guides_.row(std::max(y - 1, 0), depth);
  const float* below = guides_.row(std::min(y + 1, area_.height - 1), depth);
  float *across = guides_.row(y, slope_x), *down = guides_.row(y, slope_y);
  for (int x = 0; x < area_.width; ++x) {
    across[x] = gentler(own[x + 1] - own[x], own[x] - own[x - 1]);
    down[x] = gentler(below[x] - own[x], own[x] - above[x]);
  }
}

/// One sample tells nothing of its noise. Its neighbours do: a true edge or gradient is smooth in some
/// direction, and noise in none.
void LayerFilter::guess_variance(int y) {
  using namespace signal_channel;
  Planes& signal = signals_.front();
  const float* own = signal.row(y, brightness);
  const float* above = signal.row(std::max(y - 1, 0), brightness);
  const float* below = signal.row(std::min(y + 1, area_.height - 1), brightness);
  float *imbalances = signal.row(y, imbalance), *variances = signal.row(y, variance);
  for (int x = 0; x < area_.width; ++x) {
    if (variances[x] >= 0) continue;
    std::array bends{own[x - 1] + own[x + 1], above[x] + below[x], above[x - 1] + below[x + 1],
                     above[x + 1] + below[x - 1]};
    for (float& bend : bends) bend = std::abs(own[x] - bend / 2);
    std::ranges::sort(bends);
    const float deviation = bends[0] + bends[1];
    imbalances[x] = std::copysign(deviation, 4 * own[x] - (own[x - 1] + own[x + 1] + above[x] + below[x]));
    variances[x] = deviation * deviation;
  }
  signal.extend_row(y, imbalance);
}

void LayerFilter::load(const Source& source, int y) {
  std::vector<LayerPixel> pixels(area_.width);
  source(y, pixels);
  const std::ptrdiff_t pitch = guides_.pitch();
  float *signal = signals_.front().row(y), *guide = guides_.row(y);
  for (int x = 0; x < area_.width; ++x, ++signal, ++guide) {
    const auto& [light, factor, trust, tint] = pixels[x];
    const NegativePixel pixel = negative_.at(area_.x + x, area_.y + y);
    const Color bare = quotient(light.mean, factor);
    const float scale = brightness_of(bare) / std::max(brightness_of(light.mean), 1e-30F);
    const auto put = [pitch](float* first, Color color) {
      first[0] = color.x;
      first[pitch] = color.y;
      first[2 * pitch] = color.z;
    };
    put(signal + signal_channel::red * pitch, bare);
    signal[signal_channel::brightness * pitch] = brightness_of(bare);
    signal[signal_channel::imbalance * pitch] = light.imbalance * scale;
    signal[signal_channel::variance * pitch] = light.variance < 0 ? -1 : light.variance * scale * scale;
    put(guide + guide_channel::normal_x * pitch, pixel.normal);
    put(guide + guide_channel::tint_red * pitch, tint);
    guide[guide_channel::depth * pitch] = pixel.depth;
    guide[guide_channel::openness * pitch] = pixel.openness;
    guide[guide_channel::trust * pitch] = trust;
    guide[guide_channel::shade * pitch] = brightness_of(tint);
  }
  if (remembered_)
    std::copy_n(remembered_->row(y), area_.width, guides_.row(y, guide_channel::earlier_light));
  signals_.front().extend_row(y);
}

void LayerFilter::remember_light(const Planes& signal, int y) {
  constexpr float middle_grey = 0.2F;
  const float* light = signal.row(y, signal_channel::brightness);
  float* remembered = remembered_->row(y);
  for (int x = 0; x < area_.width; ++x) remembered[x] = light[x] / (light[x] + middle_grey);
}

void LayerFilter::go_down(std::span<const Step> steps) const {
  for (int front = 0, first = 0; first + band_ < area_.height || front == 0; front += band_) {
    first = front;
    for (const Step& step : steps) {
      first -= step.lag;
      const int begin = std::max(first, 0), end = std::min(first + band_, area_.height);
      if (begin < end)
        parallel_chunks(end - begin, 1, [&](std::size_t i, std::size_t /*end*/) {
          step.fill_row(begin + static_cast<int>(i));
        });
    }
  }
}

void LayerFilter::run(const Source& source, const Recipe& recipe, const Sink& sink) {
  const auto tame = GLINT_KERNEL_FOR(simd_, tame_fireflies);
  const auto steady = GLINT_KERNEL_FOR(simd_, steady_variance);
  const auto fit = GLINT_KERNEL_FOR(simd_, smooth);
  const auto restore = GLINT_KERNEL_FOR(simd_, restore_detail);
  std::vector<Step> steps{{0, [&](int y) { load(source, y); }}};
  steps.push_back({1, [&](int y) {
                     find_slopes(y);
                     guess_variance(y);
                   }});
  const Planes* latest = signals_.data();
  const auto add_step = [&](int lag, const Planes& input, Planes& output, auto kernel) {
    steps.push_back({lag, [images = StepImages{guides_, input, output}, kernel](int y) {
                       kernel(images, y);
                       images.output.extend_row(y);
                     }});
    latest = &output;
  };
  add_step(window_radius, *latest, signals_[1],
           [&](const StepImages& images, int y) { tame(images, recipe, y); });
  for (std::size_t i = 0; i < recipe.levels.size(); ++i) {
    const Level& level = recipe.levels[i];
    const int radius = window_radius * level.stride;
    Planes &steadied = signals_[2 + 3 * i], &smoothed = signals_[3 + 3 * i], &result = signals_[4 + 3 * i];
    add_step(radius, *latest, steadied, [&](const StepImages& images, int y) { steady(images, level, y); });
    add_step(radius + 1, steadied, level.detail_bar > 0 ? smoothed : result,
             [&](const StepImages& images, int y) { fit(images, level, y); });
    if (level.detail_bar == 0) continue;
    add_step(radius, steadied, result, [&, i](const StepImages& images, int y) {
      restore(images, smoothed, level, y);
      if (remembered_ && i + 1 == remembered_levels) remember_light(result, y);
    });
  }
  steps.push_back({0, [&](int y) {
                     std::vector<Color> light(area_.width);
                     const float* red = latest->row(y);
                     for (int x = 0; x < area_.width; ++x)
                       light[x] = {red[x], red[x + latest->pitch()], red[x + 2 * latest->pitch()]};
                     sink(y, light);
                   }});
  go_down(steps);
}

}  // namespace glint
