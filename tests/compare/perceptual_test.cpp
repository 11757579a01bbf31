// SSIM and FLIP against their papers' formulas, evaluated directly: whole 2D windows, in double, with no
// tiles.
#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "base/transform.hpp"
#include "compare/bitmaps.hpp"
#include "support/catch.hpp"

namespace glint::testing {
namespace {

/// Blocks of random colour, and a copy with a few pixels changed.
std::array<Bitmap, 2> spotted_pair(int width, int height) {
  std::mt19937 random(width);
  Bitmap reference = flat_bitmap(width, height, {0, 0, 0, 255});
  for (std::size_t i = 0; i < reference.bytes.size(); ++i) {
    if (i % 4 != 3) reference.bytes[i] = i < 4 || i / 4 % 5 == 0 ? random() : reference.bytes[i - 4];
  }
  Bitmap image = reference;
  for (std::size_t i = 0; i < image.bytes.size(); i += 4) {
    if (i == 0 || random() % 8 == 0) image.bytes[i + random() % 3] = random();
  }
  return {image, reference};
}

double direct_ssim(const Bitmap& a, const Bitmap& b, int x, int y, int channel) {
  double total = 0, mean_a = 0, mean_b = 0, squares = 0, products = 0;
  for (int i = 0; i < 121; ++i) {
    const int dx = i % 11 - 5, dy = i / 11 - 5, at = ((y + dy) * a.width + x + dx) * 4 + channel;
    const double weight = std::exp(-(dx * dx + dy * dy) / 4.5);
    total += weight;
    mean_a += weight * a.bytes[at];
    mean_b += weight * b.bytes[at];
    squares += weight * (a.bytes[at] * a.bytes[at] + b.bytes[at] * b.bytes[at]);
    products += weight * a.bytes[at] * b.bytes[at];
  }
  const double both = mean_a * mean_b / (total * total),
               each = (mean_a * mean_a + mean_b * mean_b) / (total * total);
  const double c1 = 2.55 * 2.55, c2 = 7.65 * 7.65;
  return (2 * both + c1) * (2 * (products / total - both) + c2) /
         ((each + c1) * (squares / total - each + c2));
}

TEST_CASE("SSIM is the mean of the paper's index over whole windows") {
  const auto [width, height] = GENERATE(std::pair(280, 13), std::pair(14, 90));
  const auto [image, reference] = spotted_pair(width, height);
  double sum = 0;
  for (int y = 5; y < height - 5; ++y) {
    for (int i = 15; i < (width - 5) * 3; ++i) sum += direct_ssim(image, reference, i / 3, y, i % 3);
  }
  CHECK(metrics_of(image, reference).ssim == Approx(sum / (3 * (width - 10) * (height - 10))).margin(1e-5));
}

class DirectFlip {
 public:
  explicit DirectFlip(const Bitmap& bitmap) : width_(bitmap.width), height_(bitmap.height) {
    for (std::size_t i = 0; i < bitmap.bytes.size(); i += 4) {
      const auto linear = [&](int c) { return srgb_to_linear(bitmap.bytes[i + c] / 255.0); };
      const Vec3 xyz = to_xyz.vector({linear(0), linear(1), linear(2)});
      opponent_.push_back({116 * xyz.y() - 16, 500 * (xyz.x() - xyz.y()), 200 * (xyz.y() - xyz.z())});
    }
  }

  double error_against(const DirectFlip& other, int x, int y) const {
    const double limit = color_distance(hunt({0, 1, 0}), hunt({0, 0, 1}));
    const double distance = color_distance(color(x, y), other.color(x, y));
    const double color_error = distance < 0.4 * limit
                                   ? 0.95 * distance / (0.4 * limit)
                                   : 0.95 + 0.05 * (distance - 0.4 * limit) / (0.6 * limit);
    const double feature_error = std::max(std::abs(feature(0, x, y) - other.feature(0, x, y)),
                                          std::abs(feature(1, x, y) - other.feature(1, x, y)));
    return std::pow(color_error, 1 - std::sqrt(feature_error / std::sqrt(2)));
  }

 private:
  using Window = std::vector<double>;

  /// Relative to white.
  static inline const Transform to_xyz = Transform::from_rows(Vec3{0.4124564, 0.3575761, 0.1804375} / 0.95047,
                                                              Vec3{0.2126729, 0.7151522, 0.072175},
                                                              Vec3{0.0193339, 0.119192, 0.9503041} / 1.08883);

  /// 21x21 weights, of which the positive add up to 1 and the negative to -1.
  static Window window(int radius, const std::function<double(int, int)>& weight) {
    Window weights;
    double positive = 0, negative = 0;
    for (int i = 0; i < 441; ++i) {
      const int x = i % 21 - 10, y = i / 21 - 10;
      weights.push_back(std::max(std::abs(x), std::abs(y)) > radius ? 0 : weight(x, y));
      (weights[i] > 0 ? positive : negative) += std::abs(weights[i]);
    }
    for (double& value : weights) value /= value < 0 ? negative : positive;
    return weights;
  }

  static Window sensitivity(double a1, double b1, double a2 = 0, double b2 = 1) {
    return window(10, [=](int x, int y) {
      const double z = pi * pi * (x * x + y * y) / (67 * 67);
      return a1 * std::sqrt(pi / b1) * std::exp(-z / b1) + a2 * std::sqrt(pi / b2) * std::exp(-z / b2);
    });
  }

  static Window detector(bool point, bool vertical) {
    return window(9, [=](int x, int y) {
      const double sigma = 0.5 * 0.082 * 67, t = (vertical ? y : x) / sigma;
      return (point ? t * t - 1 : -t) * std::exp(-(x * x + y * y) / (2 * sigma * sigma));
    });
  }

  static Vec3 hunt(Vec3 rgb) {
    Vec3 f = to_xyz.vector(rgb);
    for (int c = 0; c < 3; ++c) f[c] = f[c] > 216.0 / 24389 ? std::cbrt(f[c]) : f[c] * 841 / 108 + 4.0 / 29;
    const double l = 116 * f.y() - 16;
    return {l, 0.01 * l * 500 * (f.x() - f.y()), 0.01 * l * 200 * (f.y() - f.z())};
  }

  static double color_distance(Vec3 a, Vec3 b) {
    return std::pow(std::abs(a.x() - b.x()) + std::hypot(a.y() - b.y(), a.z() - b.z()), 0.7);
  }

  double filtered(const Window& weights, int channel, int x, int y) const {
    const double* weight = weights.data();
    double sum = 0;
    for (int v = y - 10; v <= y + 10; ++v) {
      const Vec3* row = &opponent_[std::clamp(v, 0, height_ - 1) * width_];
      for (int u = x - 10; u <= x + 10; ++u)
        sum += *weight++ * row[u < 0 ? 0 : u < width_ ? u : width_ - 1][channel];
    }
    return sum;
  }

  Vec3 color(int x, int y) const {
    static const std::array filters{sensitivity(1, 0.0047), sensitivity(1, 0.0053),
                                    sensitivity(34.1, 0.04, 13.5, 0.025)};
    const double luminance = (filtered(filters[0], 0, x, y) + 16) / 116;
    const Vec3 xyz{luminance + filtered(filters[1], 1, x, y) / 500, luminance,
                   luminance - filtered(filters[2], 2, x, y) / 200};
    return hunt(min(max(to_xyz.inverse().vector(xyz), Vec3{}), Vec3::all(1)));
  }

  /// Edges are kind 0, and points kind 1.
  double feature(int kind, int x, int y) const {
    static const std::array filters{detector(false, false), detector(false, true), detector(true, false),
                                    detector(true, true)};
    return std::hypot(filtered(filters[2 * kind], 0, x, y), filtered(filters[2 * kind + 1], 0, x, y)) / 116;
  }

  int width_, height_;
  std::vector<Vec3> opponent_;
};

TEST_CASE("FLIP agrees with the paper's formulas, across tiles and at the edges") {
  const auto [width, height] = GENERATE(std::pair(270, 4), std::pair(12, 75), std::pair(1, 1));
  const auto [image, reference] = spotted_pair(width, height);
  const DirectFlip a(image), b(reference);
  double sum = 0, largest = 0;
  for (int i = 0; i < width * height; ++i) {
    const double error = a.error_against(b, i % width, i / width);
    sum += error;
    largest = std::max(largest, error);
  }
  const Metrics metrics = metrics_of(image, reference);
  CHECK(metrics.flip_mean == Approx(sum / (width * height)).epsilon(2e-4));
  CHECK(metrics.flip_max == Approx(largest).epsilon(2e-4));
}

TEST_CASE("a spot counts the same wherever it lies among the tiles") {
  const Bitmap reference = flat_bitmap(300, 100, {50, 90, 20, 255});
  const auto with_spot = [&](int x, int y) {
    Bitmap image = reference;
    image.bytes[(y * 300 + x) * 4 + 2] = 255;
    return metrics_of(image, reference);
  };
  const Metrics inside = with_spot(100, 30), at_a_corner = with_spot(255, 63);
  CHECK(inside.flip_mean > 0);
  CHECK(at_a_corner.flip_mean == Approx(inside.flip_mean).epsilon(1e-9));
  CHECK(1 - with_spot(260, 68).ssim == Approx(1 - inside.ssim).epsilon(1e-6));
}

TEST_CASE("float images are clamped and seen as an sRGB display shows them") {
  const std::array<Bitmap, 2> shown = spotted_pair(40, 30);
  std::array<Bitmap, 2> light;
  for (int side = 0; side < 2; ++side) {
    light[side] = {.width = 40, .height = 30, .linear = true};
    for (const int level : shown[side].bytes) {
      light[side].floats.push_back(level == 255 ? 7.0F : static_cast<float>(srgb_to_linear(level / 255.0)));
    }
  }
  const Metrics expected = metrics_of(shown[0], shown[1]), actual = metrics_of(light[0], light[1]);
  CHECK(actual.flip_mean == Approx(expected.flip_mean).epsilon(1e-4));
  CHECK(actual.ssim == Approx(expected.ssim).epsilon(1e-4));
}

TEST_CASE("metrics are the same for any number of threads") {
  const std::array<Bitmap, 2> pair = spotted_pair(600, 200);
  Metrics one, three;
  with_threads(1, [&] { one = metrics_of(pair[0], pair[1]); });
  with_threads(3, [&] { three = metrics_of(pair[0], pair[1]); });
  CHECK(one.rmse == three.rmse);
  CHECK(one.ssim == three.ssim);
  CHECK(one.flip_mean == three.flip_mean);
}

}  // namespace
}  // namespace glint::testing
