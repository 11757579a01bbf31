#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "compare/image_pair.hpp"

// What SSIM and FLIP share: they filter a window round each pixel, a tile at a time so as to stay in the
// cache.
namespace glint {

// Compiles a function and all that it calls for AVX2 as well. Its values stay the same, as nothing is fused.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define GLINT_ALSO_AVX2 __attribute__((target_clones("avx2", "default"), flatten))
#else
#define GLINT_ALSO_AVX2
#endif

inline constexpr int window_tile_width = 256;
inline constexpr int window_tile_height = 64;
/// The radius of the widest filter.
inline constexpr int window_margin = 10;
inline constexpr int window_stride = window_tile_width + 2 * window_margin;

/// One row of a tile with its margins. Tile column x is at window_margin + x.
using WindowRow = std::array<float, window_stride>;

/// The three channels of a tile with its margins, clamped to [0, 1]. Edge pixels repeat beyond the image.
class TilePlanes {
 public:
  enum class Encoding { linear, srgb };

  /// Lays the image over a grey of `backdrop`.
  TilePlanes(const ImagePair& pair, int side, const PixelArea& tile, Encoding encoding, float backdrop);

  /// `y` counts from the tile's top, and may lie in the margin. Rows are window_stride apart.
  float* row(int channel, int y) {
    return &values_[channel * plane_size() + (y + window_margin) * window_stride];
  }
  float* plane(int channel) { return row(channel, -window_margin); }
  int plane_size() const { return rows_ * window_stride; }

 private:
  int rows_;
  std::vector<float> values_;
};

/// A filter whose weight at -k is that at k, or its negative if `Odd`.
template <int Radius, bool Odd = false>
struct Stencil {
  static_assert(Radius <= window_margin);
  std::array<float, Radius + 1> weights;

  /// Filters the columns round a row of a plane.
  void down(const float* row, WindowRow& out) const { apply<window_stride, window_stride>(row, out.data()); }
  void across(const WindowRow& row, WindowRow& out) const {
    apply<1, window_tile_width>(row.data() + window_margin, out.data() + window_margin);
  }

  template <int Step, int Count>
  void apply(const float* __restrict in, float* __restrict out) const {
    for (int x = 0; x < Count; ++x) {
      float sum = weights[0] * in[x];
#pragma GCC unroll 10
      for (int k = 1; k <= Radius; ++k) {
        sum += weights[k] * (Odd ? in[x + k * Step] - in[x - k * Step] : in[x + k * Step] + in[x - k * Step]);
      }
      out[x] = sum;
    }
  }
};

inline double bell_curve(double x, double sigma) { return std::exp(-x * x / (2 * sigma * sigma)); }

/// The sum of the bell curve's values from -radius to radius.
double bell_sum(int radius, double sigma);

/// Its weights add up to 1.
template <int Radius>
Stencil<Radius> gaussian_kernel(double sigma) {
  Stencil<Radius> kernel{};
  const double sum = bell_sum(Radius, sigma);
  for (int k = 0; k <= Radius; ++k) kernel.weights[k] = static_cast<float>(bell_curve(k, sigma) / sum);
  return kernel;
}

/// Of an error that is 0 where the images are equal.
struct WindowError {
  double mean = 0;
  double max = 0;
};

/// Gives the error of each pixel of `tile` over `backdrop`, in rows of window_tile_width that start as zeros.
using TileErrors = std::function<void(const PixelArea& tile, float backdrop, float* errors)>;

/// Pools the error over `area`, alike for any number of threads. Images with alpha are measured over black
/// and over white, and each pixel's larger error counts: no single backdrop tells every colour from clear.
WindowError pool_window_error(const ImagePair& pair, const PixelArea& area, const TileErrors& measure);

/// These need images of one size.
double measure_ssim(const ImagePair& pair);
WindowError measure_flip(const ImagePair& pair);

}  // namespace glint
