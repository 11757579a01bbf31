#include "materials/lobes/blocked_light.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>

#include "base/vector.hpp"

namespace glint {
namespace {

constexpr int cosines = BlockedLight::cosines, roughnesses = 21, indices = 33;

struct Interface {
  double eta = 1;
  bool fresnel = false, mirror = false;
};

constexpr float square_cosine_at(int node) {
  const float root = static_cast<float>(node) / (cosines - 1);
  return root * root * root * root;
}

/// Smith's Lambda.
double hidden_area(double cosine, double alpha) {
  const double square = std::max(cosine * cosine, 1e-12);
  return (std::sqrt(alpha * alpha * std::max(1 - square, 0.0) / square + 1) - 1) / 2;
}

/// A Fibonacci lattice on half of a spherical cap, densest at the rim, where the steepest facets are.
struct Lattice {
  static constexpr int size = 233, step = 144;
  struct Point {
    double drop, weight, cos_turn, sin_turn;
  };
  std::array<Point, size> points{};

  Lattice() {
    for (int i = 0; i < size; ++i) {
      const double from_rim = (i + 0.5) / size, turn = std::numbers::pi * (i * step % size + 0.5) / size;
      points[i] = {1 - from_rim * from_rim, 2 * from_rim / size, std::cos(turn), std::sin(turn)};
    }
  }
};

struct Blocked {
  double reflected = 0, refracted = 0;
};

/// Sums over the facets in view, found as by visible_ggx_normal.
Blocked integrated(const Interface& surface, double alpha, double cosine) {
  static const Lattice lattice;
  const Vec3 view{std::sqrt(1 - cosine * cosine), 0, cosine};
  const Vec3 stretched = normalized(Vec3{view.x() * alpha, 0, cosine});
  const double own = 1 + hidden_area(cosine, alpha), eta = surface.eta;
  const auto blocked_at = [&](double height) {
    return height > 0 ? 1 - own / (own + hidden_area(height, alpha)) : 1;
  };
  Blocked total;
  for (const Lattice::Point& point : lattice.points) {
    const double drop = point.drop * (1 + stretched.z()), sine = std::sqrt(drop * (2 - drop));
    const double x = (sine * point.cos_turn + stretched.x()) * alpha, y = sine * point.sin_turn * alpha,
                 z = 1 - drop + stretched.z(), size = std::sqrt(x * x + y * y + z * z);
    const double cos_in = (view.x() * x + cosine * z) / size, height = z / size;
    const double square_cos_out = 1 - eta * eta * (1 - cos_in * cos_in);
    double turned_back = 1;
    if (!surface.mirror && square_cos_out > 0) {
      const double cos_out = std::sqrt(square_cos_out);
      const double across = (eta * cos_in - cos_out) / (eta * cos_in + cos_out),
                   along = (cos_in - eta * cos_out) / (cos_in + eta * cos_out);
      turned_back = surface.fresnel ? (across * across + along * along) / 2 : 0;
      total.refracted +=
          point.weight * (1 - turned_back) * blocked_at(eta * cosine - height * (eta * cos_in - cos_out));
    }
    total.reflected += point.weight * turned_back * blocked_at(2 * cos_in * height - cosine);
  }
  return total;
}

/// The rows of one interface, by roughness.
class Sheet {
 public:
  const BlockedLight::Row* rows(const auto& interface_of) {
    std::call_once(made_, [&] { fill(interface_of()); });
    return rows_.data();
  }

 private:
  void fill(const Interface& surface) {
    for (int level = 0; level < roughnesses; ++level) {
      const double roughness = static_cast<double>(level) / (roughnesses - 1);
      BlockedLight::Row& row = rows_[level];
      Blocked before;
      for (int node = 0; node < cosines; ++node) {
        const double cosine = std::max(std::sqrt(double{square_cosine_at(node)}), 1e-4);
        const Blocked here = integrated(surface, std::max(roughness * roughness, 1e-3), cosine);
        row.blocked[node] = static_cast<float>(here.reflected + here.refracted);
        if (node > 0) {
          const float half_width = (square_cosine_at(node) - square_cosine_at(node - 1)) / 2;
          row.sums[node] = row.sums[node - 1] + (row.blocked[node - 1] + row.blocked[node]) * half_width;
          row.refracted += static_cast<float>(before.refracted + here.refracted) * half_width;
        }
        before = here;
      }
    }
  }

  std::once_flag made_;
  std::array<BlockedLight::Row, roughnesses> rows_{};
};

/// Between two of `count` nodes that span 0 to 1.
struct Between {
  int node;
  float share;

  Between(float value, int count) {
    const float place = (value > 0 ? std::min(value, 0.999999F) : 0) * static_cast<float>(count - 1);
    node = static_cast<int>(place);
    share = place - static_cast<float>(node);
  }
};

}  // namespace

BlockedLight BlockedLight::of_mirror(float roughness) {
  static Sheet sheet;
  const Between level(roughness, roughnesses);
  const Row* row = sheet.rows([] { return Interface{.mirror = true}; }) + level.node;
  BlockedLight light;
  light.rows_ = {row, row + 1, row, row + 1};
  light.weights_ = {1 - level.share, level.share, 0, 0};
  return light;
}

BlockedLight BlockedLight::of_glass(float roughness, float eta, bool fresnel) {
  // By the fourth root of what Fresnel's equations reflect head-on.
  static Sheet sheets[2][2][indices];
  const bool inside = eta > 1;
  const Between level(roughness, roughnesses), index(std::sqrt(std::abs(eta - 1) / (eta + 1)), indices);
  const auto row_at = [&](int node) {
    return level.node + sheets[fresnel ? 1 : 0][inside ? 1 : 0][node].rows([&] {
      const double root = static_cast<double>(node) / (indices - 1), amplitude = std::min(root * root, 0.999);
      const double ior = (1 + amplitude) / (1 - amplitude);
      return Interface{inside ? ior : 1 / ior, fresnel};
    });
  };
  const Row *low = row_at(index.node), *high = row_at(index.node + 1);
  BlockedLight light;
  light.rows_ = {low, low + 1, high, high + 1};
  light.weights_ = {(1 - index.share) * (1 - level.share), (1 - index.share) * level.share,
                    index.share * (1 - level.share), index.share * level.share};
  return light;
}

float BlockedLight::mixed(const auto& value_of) const {
  float total = 0;
  for (std::size_t i = 0; i < rows_.size(); ++i) total += weights_[i] * value_of(*rows_[i]);
  return total;
}

float BlockedLight::at(float cosine) const {
  const int node = Between(std::sqrt(std::max(cosine, 0.0F)), cosines).node;
  const float low = square_cosine_at(node),
              share = (cosine * cosine - low) / (square_cosine_at(node + 1) - low);
  return mixed([&](const Row& row) {
    return row.blocked[node] + (row.blocked[node + 1] - row.blocked[node]) * share;
  });
}

float BlockedLight::mean() const {
  return mixed([](const Row& row) { return row.sums.back(); });
}

float BlockedLight::mean_refracted() const {
  return mixed([](const Row& row) { return row.refracted; });
}

float BlockedLight::draw_cosine(float random) const {
  const auto sum_at = [&](int node) { return mixed([&](const Row& row) { return row.sums[node]; }); };
  const auto blocked_at = [&](int node) { return mixed([&](const Row& row) { return row.blocked[node]; }); };
  const float wanted = random * mean();
  int node = cosines - 2;
  while (node > 0 && sum_at(node) > wanted) --node;
  const float low = square_cosine_at(node), width = square_cosine_at(node + 1) - low;
  // Within a cell, the density is a straight line in the square of the cosine.
  const float first = blocked_at(node), rise = blocked_at(node + 1) - first,
              area = (wanted - sum_at(node)) / width;
  const float share =
      2 * area / std::max(first + std::sqrt(std::max(first * first + 2 * rise * area, 0.0F)), 1e-20F);
  return std::sqrt(low + std::clamp(share, 0.0F, 1.0F) * width);
}

}  // namespace glint
