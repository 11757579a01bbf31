// Wang, Bovik, Sheikh and Simoncelli, "Image Quality Assessment: From Error Visibility to Structural
// Similarity", 2004. Averaged over R, G and B, since luma alone misses a change of hue.
#include <algorithm>

#include "compare/windows.hpp"

namespace glint {
namespace {

constexpr int ssim_radius = 5;

/// From the local means of s = a + b, d = a - b and their squares, in which the paper's terms are
/// 2 ab = (s^2 - d^2) / 2 and a^2 + b^2 = (s^2 + d^2) / 2. Equal windows give exactly 1.
float structural_similarity(float s, float d, float s_squared, float d_squared) {
  constexpr float c1 = 0.01F * 0.01F, c2 = 0.03F * 0.03F;
  const float brightness = s * s + 2 * c1;
  const float contrast = std::max(s_squared - s * s, 0.0F) + 2 * c2;
  const float d_variance = std::max(d_squared - d * d, 0.0F);
  return (brightness - d * d) * (contrast - d_variance) / ((brightness + d * d) * (contrast + d_variance));
}

GLINT_ALSO_AVX2 void ssim_tile_errors(const ImagePair& pair, const PixelArea& tile, float backdrop,
                                      float* errors) {
  static const auto window = gaussian_kernel<ssim_radius>(1.5);
  TilePlanes a(pair, ImagePair::image, tile, TilePlanes::Encoding::srgb, backdrop);
  TilePlanes b(pair, ImagePair::reference, tile, TilePlanes::Encoding::srgb, backdrop);
  const int size = a.plane_size();
  std::vector<float> squares(2 * size);
  for (int channel = 0; channel < 3; ++channel) {
    const std::array<float*, 4> planes{a.plane(channel), b.plane(channel), squares.data(),
                                       squares.data() + size};
    for (int i = 0; i < size; ++i) {
      const float s = planes[0][i] + planes[1][i], d = planes[0][i] - planes[1][i];
      planes[0][i] = s;
      planes[1][i] = d;
      planes[2][i] = s * s;
      planes[3][i] = d * d;
    }
    WindowRow columns;
    std::array<WindowRow, 4> means;
    for (int y = 0; y < tile.height; ++y) {
      for (int i = 0; i < 4; ++i) {
        window.down(planes[i] + (y + window_margin) * window_stride, columns);
        window.across(columns, means[i]);
      }
      for (int x = 0; x < window_tile_width; ++x) {
        const int at = window_margin + x;
        errors[y * window_tile_width + x] +=
            (1 - structural_similarity(means[0][at], means[1][at], means[2][at], means[3][at])) / 3;
      }
    }
  }
}

}  // namespace

double measure_ssim(const ImagePair& pair) {
  // As in the paper, only windows that lie wholly inside count, if there are any.
  const int x = pair.width() > 2 * ssim_radius ? ssim_radius : 0;
  const int y = pair.height() > 2 * ssim_radius ? ssim_radius : 0;
  const PixelArea inside{x, y, pair.width() - 2 * x, pair.height() - 2 * y};
  return 1 - pool_window_error(pair, inside, std::bind_front(ssim_tile_errors, std::cref(pair))).mean;
}

}  // namespace glint
