#pragma once

#include <span>

#include "denoise/steps.hpp"
#include "simd/lane_vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

// The filter holds so many values at once that it works on one register, and not on a packet's two.
using Triples = Vectors<register_lanes>;

GLINT_INLINE Register blend(Register a, Register b, Register share) { return a + (b - a) * share; }
GLINT_INLINE Triples blend(const Triples& a, const Triples& b, Register share) { return a + (b - a) * share; }
GLINT_INLINE Register from_0_to_1(Register a) { return min(max(a, 0.0F), 1.0F); }

/// A register's worth of pixels in a row of some Planes.
struct PixelRun {
  const float* start;
  std::ptrdiff_t pitch;

  GLINT_INLINE Register operator[](int channel) const { return Register::load(start + channel * pitch); }
  GLINT_INLINE Triples triple(int first) const {
    return {(*this)[first], (*this)[first + 1], (*this)[first + 2]};
  }
};

inline constexpr int most_taps = (2 * window_radius + 1) * (2 * window_radius + 1);

/// The offsets of the neighbours of the pixels in a row, but for those above and below the image.
struct Offsets {
  int y, size = 0;
  int dx[most_taps], dy[most_taps];

  /// `extent` is as in Level.
  GLINT_INLINE Offsets(int stride, int extent, int row, int height) : y(row) {
    for (int down = -window_radius; down <= window_radius; ++down) {
      if (y + down * stride < 0 || y + down * stride >= height) continue;
      for (int across = -window_radius; across <= window_radius; ++across) {
        if (std::abs(across) + std::abs(down) > extent) continue;
        dx[size] = across * stride;
        dy[size++] = down * stride;
      }
    }
  }
};

/// Where those lie in some Planes. They may be moved down by a row, as far as the image goes.
class Window {
 public:
  GLINT_INLINE Window(const Planes& planes, const Offsets& offsets, int down = 0) : pitch_(planes.pitch()) {
    const auto row = [&](int dy) {
      return planes.row(std::clamp(offsets.y + dy + down, 0, planes.height() - 1));
    };
    own_ = row(0);
    for (int i = 0; i < offsets.size; ++i) taps_[i] = row(offsets.dy[i]) + offsets.dx[i];
  }

  GLINT_INLINE PixelRun own(int x) const { return {own_ + x, pitch_}; }
  GLINT_INLINE PixelRun tap(int i, int x) const { return {taps_[i] + x, pitch_}; }

 private:
  const float *own_, *taps_[most_taps];
  std::ptrdiff_t pitch_;
};

struct SignalLanes {
  Triples color;
  Register imbalance, variance;

  GLINT_INLINE static SignalLanes at(const PixelRun& run) {
    return {run.triple(signal_channel::red), run[signal_channel::imbalance], run[signal_channel::variance]};
  }
  GLINT_INLINE void store(float* start, std::ptrdiff_t pitch) const {
    using namespace signal_channel;
    color.x.store(start + red * pitch);
    color.y.store(start + green * pitch);
    color.z.store(start + blue * pitch);
    (sum(color) * (1.0F / 3)).store(start + brightness * pitch);
    imbalance.store(start + signal_channel::imbalance * pitch);
    variance.store(start + signal_channel::variance * pitch);
  }
};

/// The rows of channels that a step reads. They are too many streams for the cache to foresee.
class Streams {
 public:
  GLINT_INLINE void add(const Planes& planes, const Offsets& offsets, std::initializer_list<int> channels) {
    for (int i = 0; i < offsets.size; ++i) {
      if (i > 0 && offsets.dy[i] == offsets.dy[i - 1]) continue;
      const float* row = planes.row(offsets.y + offsets.dy[i]);
      for (const int channel : channels) starts_[size_++] = row + channel * planes.pitch();
    }
  }

  /// Has the cache fetch what will soon be read, once for each of its lines.
  GLINT_INLINE void fetch_ahead(int x) const {
    constexpr int line = 16;
    if (x % line != 0) return;
    for (const float* start : std::span(starts_, size_)) __builtin_prefetch(start + x + Planes::margin);
  }

 private:
  const float* starts_[(2 * window_radius + 1) * (int{guide_channel::count} + signal_channel::count)];
  std::size_t size_ = 0;
};

/// Stores value_at(x) for each run of the output's row.
template <typename Value>
GLINT_INLINE void fill_runs(Planes& output, int y, const Value& value_at) {
  float* row = output.row(y);
  for (int x = 0; x < output.width(); x += register_lanes) value_at(x).store(row + x, output.pitch());
}

/// Far below any variance that shows, and far above where floats turn slow.
inline constexpr float least_variance = 1e-20F;

/// Like exp(-x), and 0 from 4 on.
GLINT_INLINE Register falloff(Register x) { return square(square(max(1.0F - 0.25F * x, 0.0F))); }

GLINT_INLINE Register square_distance(const Triples& a, const Triples& b) { return dot(a - b, a - b); }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
