// LDR-FLIP: Andersson, Nilsson, Akenine-Moller, Oskarsson, Astrom and Fairchild, "FLIP: A Difference
// Evaluator for Alternating Images", 2020. Every filter of the paper is separable, or the sum of two that
// are.
#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/transform.hpp"
#include "compare/windows.hpp"

namespace glint {
namespace {

/// A 4K monitor 0.7 m wide, seen from 0.7 m. The filters' radii below are three sigmas or more at this
/// density.
constexpr double pixels_per_degree = 67;

using ColorMatrix = std::array<Vec3f, 3>;

Vec3f apply_matrix(const ColorMatrix& m, Vec3f v) { return {dot(m[0], v), dot(m[1], v), dot(m[2], v)}; }

ColorMatrix color_matrix(const Transform& t) {
  return {t.row(0).as<float>(), t.row(1).as<float>(), t.row(2).as<float>()};
}

/// Good to 1e-6 for positive x, and unlike std::cbrt it vectorises: a third of the bits, then Halley's
/// method.
inline float quick_cube_root(float x) {
  const auto third =
      static_cast<std::int32_t>(static_cast<float>(std::bit_cast<std::int32_t>(x)) * (1.0F / 3));
  auto root = std::bit_cast<float>(third + std::bit_cast<std::int32_t>(1.0F) / 3 * 2);
  for (int step = 0; step < 2; ++step) {
    const float cube = root * root * root;
    root *= (cube + 2 * x) / (2 * cube + x);
  }
  return root;
}

inline float lab_curve(float x) {
  constexpr float delta = 6.0F / 29, knee = delta * delta * delta;
  const float root = quick_cube_root(std::max(x, knee));
  return x > knee ? root : x * (1 / (3 * delta * delta)) + 4.0F / 29;
}

/// CIELAB, with chroma scaled by lightness for the Hunt effect. It takes lab_curve of XYZ relative to white.
inline Vec3f hunt_lab(float x, float y, float z) {
  const float lightness = 116 * y - 16;
  return {lightness, 5 * (x - y) * lightness, 2 * (y - z) * lightness};
}

Vec3f hunt_lab(Vec3f xyz) { return hunt_lab(lab_curve(xyz.x), lab_curve(xyz.y), lab_curve(xyz.z)); }

float hyab_distance(Vec3f a, Vec3f b) {
  const Vec3f d = a - b;
  return std::abs(d.x) + length(Vec3f{0, d.y, d.z});
}

/// A derivative of the bell curve, with its positive weights adding up to 1 and its negative ones to -1.
template <int Radius, bool Odd>
Stencil<Radius, Odd> feature_kernel(double sigma) {
  const auto weight = [&](int k) { return (Odd ? k : k * k / (sigma * sigma) - 1) * bell_curve(k, sigma); };
  double positive = 0, negative = 0;
  for (int k = -Radius; k <= Radius; ++k) (weight(k) > 0 ? positive : negative) += std::abs(weight(k));
  Stencil<Radius, Odd> kernel{};
  for (int k = 0; k <= Radius; ++k) {
    kernel.weights[k] = static_cast<float>(weight(k) / (weight(k) > 0 ? positive : negative));
  }
  return kernel;
}

/// The sigma, in pixels, of the contrast sensitivity filter exp(-pi^2 degrees^2 / b).
double sensitivity_sigma(double b) { return std::sqrt(b / 2) / pi * pixels_per_degree; }

/// The sum of a sqrt(pi / b) exp(-pi^2 degrees^2 / b) over the widest window.
double sensitivity_volume(double a, double b) {
  const double side = bell_sum(window_margin, sensitivity_sigma(b));
  return a * std::sqrt(pi / b) * side * side;
}

/// What the eye makes of one row of one image.
struct PerceivedRow {
  std::array<WindowRow, 3> lab;
  WindowRow edges, points;

  Vec3f color(int x) const { return {lab[0][x], lab[1][x], lab[2][x]}; }
};

class FlipModel {
 public:
  FlipModel() {
    const auto of_white = [](const Vec3& row) { return row / dot(row, Vec3::all(1)); };
    const Transform to_xyz = Transform::from_rows(of_white({0.4124564, 0.3575761, 0.1804375}),
                                                  of_white({0.2126729, 0.7151522, 0.0721750}),
                                                  of_white({0.0193339, 0.1191920, 0.9503041}));
    // YCxCz without its scales and offset, which a linear filter carries through.
    const Transform to_opponent = Transform::from_rows({0, 1, 0}, {1, -1, 0}, {0, 1, -1}) * to_xyz;
    to_xyz_ = color_matrix(to_xyz);
    to_opponent_ = color_matrix(to_opponent);
    from_opponent_ = color_matrix(to_opponent.inverse());
    const float green_to_blue =
        hyab_distance(hunt_lab(to_xyz.column(1).as<float>()), hunt_lab(to_xyz.column(2).as<float>()));
    largest_distance_ = std::pow(green_to_blue, color_exponent);
  }

  void tile_errors(const ImagePair& pair, const PixelArea& tile, float backdrop, float* errors) const {
    TilePlanes image = opponent_planes(pair, ImagePair::image, tile, backdrop);
    TilePlanes reference = opponent_planes(pair, ImagePair::reference, tile, backdrop);
    PerceivedRow a, b;
    for (int y = 0; y < tile.height; ++y) {
      perceive_colors(image, y, a);
      perceive_features(image.row(0, y), a);
      perceive_colors(reference, y, b);
      perceive_features(reference.row(0, y), b);
      for (int x = 0; x < tile.width; ++x)
        errors[y * window_tile_width + x] = pixel_error(a, b, window_margin + x);
    }
  }

 private:
  static constexpr float color_exponent = 0.7F;
  static constexpr double feature_sigma = 0.082 / 2 * pixels_per_degree;
  static constexpr int row_begin = window_margin, row_end = window_margin + window_tile_width;

  TilePlanes opponent_planes(const ImagePair& pair, int side, const PixelArea& tile, float backdrop) const {
    TilePlanes planes(pair, side, tile, TilePlanes::Encoding::linear, backdrop);
    float *first = planes.plane(0), *second = planes.plane(1), *third = planes.plane(2);
    const ColorMatrix matrix = to_opponent_;
    for (int i = 0; i < planes.plane_size(); ++i) {
      const Vec3f color = apply_matrix(matrix, {first[i], second[i], third[i]});
      first[i] = color.x;
      second[i] = color.y;
      third[i] = color.z;
    }
    return planes;
  }

  GLINT_ALSO_AVX2 void perceive_colors(TilePlanes& planes, int y, PerceivedRow& out) const {
    WindowRow columns, grey, red_green, wide, narrow;
    const auto blur = [&](const auto& kernel, int channel, WindowRow& result) {
      kernel.down(planes.row(channel, y), columns);
      kernel.across(columns, result);
    };
    blur(achromatic_, 0, grey);
    blur(red_green_, 1, red_green);
    blur(blue_yellow_wide_, 2, wide);
    blur(blue_yellow_narrow_, 2, narrow);
    // GCC vectorises these three loops, but not one that does it all.
    std::array<WindowRow, 3> xyz;
    for (int x = row_begin; x < row_end; ++x) {
      const float blue_yellow = narrow[x] + (wide[x] - narrow[x]) * wide_share_;
      const Vec3f rgb = apply_matrix(from_opponent_, {grey[x], red_green[x], blue_yellow});
      const Vec3f color = apply_matrix(to_xyz_, min(max(rgb, Vec3f{}), Vec3f::all(1)));
      xyz[0][x] = color.x;
      xyz[1][x] = color.y;
      xyz[2][x] = color.z;
    }
    for (WindowRow& row : xyz) std::transform(&row[row_begin], &row[row_end], &row[row_begin], lab_curve);
    for (int x = row_begin; x < row_end; ++x) {
      const Vec3f lab = hunt_lab(xyz[0][x], xyz[1][x], xyz[2][x]);
      out.lab[0][x] = lab.x;
      out.lab[1][x] = lab.y;
      out.lab[2][x] = lab.z;
    }
  }

  GLINT_ALSO_AVX2 void perceive_features(const float* luminance, PerceivedRow& out) const {
    WindowRow smoothed, columns, along_x, along_y;
    smooth_.down(luminance, smoothed);
    const auto detect = [&](const auto& kernel, WindowRow& strength) {
      kernel.across(smoothed, along_x);
      kernel.down(luminance, columns);
      smooth_.across(columns, along_y);
      for (int x = row_begin; x < row_end; ++x) {
        strength[x] = std::sqrt(along_x[x] * along_x[x] + along_y[x] * along_y[x]);
      }
    };
    detect(edge_, out.edges);
    detect(point_, out.points);
  }

  float pixel_error(const PerceivedRow& a, const PerceivedRow& b, int x) const {
    const float distance = hyab_distance(a.color(x), b.color(x));
    if (distance == 0) return 0;
    // Large differences all look alike: the lowest 40% of the range takes 95% of the scale.
    constexpr float knee = 0.4F, knee_error = 0.95F;
    const float share = std::pow(distance, color_exponent) / largest_distance_;
    const float color = share < knee ? share * (knee_error / knee)
                                     : knee_error + (share - knee) * ((1 - knee_error) / (1 - knee));
    const float change = std::max(std::abs(a.edges[x] - b.edges[x]), std::abs(a.points[x] - b.points[x]));
    return std::pow(color, 1 - std::sqrt(change * (std::numbers::sqrt2_v<float> / 2)));
  }

  Stencil<5> achromatic_ = gaussian_kernel<5>(sensitivity_sigma(0.0047));
  Stencil<5> red_green_ = gaussian_kernel<5>(sensitivity_sigma(0.0053));
  Stencil<10> blue_yellow_wide_ = gaussian_kernel<10>(sensitivity_sigma(0.04));
  Stencil<10> blue_yellow_narrow_ = gaussian_kernel<10>(sensitivity_sigma(0.025));
  float wide_share_ =
      static_cast<float>(1 / (1 + sensitivity_volume(13.5, 0.025) / sensitivity_volume(34.1, 0.04)));
  Stencil<9> smooth_ = gaussian_kernel<9>(feature_sigma);
  Stencil<9, true> edge_ = feature_kernel<9, true>(feature_sigma);
  Stencil<9> point_ = feature_kernel<9, false>(feature_sigma);
  ColorMatrix to_xyz_, to_opponent_, from_opponent_;
  float largest_distance_;
};

}  // namespace

WindowError measure_flip(const ImagePair& pair) {
  const FlipModel model;
  return pool_window_error(pair, {0, 0, pair.width(), pair.height()},
                           std::bind_front(&FlipModel::tile_errors, &model, std::cref(pair)));
}

}  // namespace glint
