#include "scene/gaussians.hpp"

#include <functional>

#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "scene/first_equal.hpp"
#include "scene/neighbours.hpp"

namespace glint {
namespace {

/// Below this, they are haze, which solid specks would not resemble.
constexpr float faint_gaussian = 0.15F;
/// With fewer, there is no crowd to stray from.
constexpr std::size_t gaussian_crowd = 50;

/// The largest first.
std::array<int, 3> axes_by_size(const Gaussian& gaussian) {
  std::array axes{0, 1, 2};
  for (const int i : {0, 1, 0}) {
    if (gaussian.deviations[axes[i]] < gaussian.deviations[axes[i + 1]]) std::swap(axes[i], axes[i + 1]);
  }
  return axes;
}

/// Seen from its broad side, its optical depth adds up to 2 pi s t Li2(opacity) for deviations s and t. Discs
/// of that area, strewn at random, hide as much. The cubic is within 5% of the dilogarithm.
double covering_radius(const Gaussian& gaussian) {
  const std::array<int, 3> axes = axes_by_size(gaussian);
  const double opacity = gaussian.opacity, depth = opacity * (1 + 0.645 * opacity * opacity);
  return std::sqrt(2 * depth * gaussian.deviations[axes[0]] * gaussian.deviations[axes[1]]);
}

/// Zero for one that is nearly round.
Vec3f gaussian_normal(const Gaussian& gaussian) {
  const std::array<int, 3> axes = axes_by_size(gaussian);
  if (gaussian.deviations[axes[2]] > 0.5F * gaussian.deviations[axes[1]]) return {};
  const auto [w, x, y, z] = gaussian.turn;
  return Transform::from_pose({}, Eigen::Quaterniond(w, x, y, z), Vec3::all(1)).column(axes[2]).as<float>();
}

/// The value below which this share of them lie, judged by some thousands.
double quantile_among(std::size_t count, double share, const std::function<double(std::size_t)>& value_of) {
  std::vector<double> values;
  for (std::size_t i = 0; i < count; i += 1 + count / 10'000) values.push_back(value_of(i));
  const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// The box round nearly all of their centres.
Bounds crowd_bounds(const std::vector<Gaussian>& gaussians) {
  Bounds bounds;
  for (int axis = 0; axis < 3; ++axis) {
    const auto place = [&](std::size_t i) { return gaussians[i].center[axis]; };
    bounds.low[axis] = quantile_among(gaussians.size(), 0.02, place);
    bounds.high[axis] = quantile_among(gaussians.size(), 0.98, place);
  }
  return bounds;
}

/// Drops those that lie far from all but a few others, both for their size and for the crowd's spacing.
void drop_lone_gaussians(std::vector<Gaussian>& gaussians) {
  const Bounds crowd = crowd_bounds(gaussians);
  const double unit = max_component(crowd.size());
  if (!(unit > 1e-100)) return;
  std::vector<NumberedPoint> points;
  for (const Gaussian& gaussian : gaussians) {
    const Vec3 offset = (gaussian.center - crowd.center()) / unit;
    const Vec3f at = min(max(offset, Vec3::all(-1e9)), Vec3::all(1e9)).as<float>();
    points.push_back({{at.x, at.y, at.z}, static_cast<std::uint32_t>(points.size())});
  }
  // The tree is slow on points that coincide.
  const std::vector<std::uint32_t> firsts = first_equal(points.size(), [&](std::size_t i) {
    return std::bit_cast<std::array<std::uint32_t, 3>>(points[i].at);
  });
  std::erase_if(points, [&](const NumberedPoint& point) { return firsts[point.number] != point.number; });
  if (points.size() < gaussian_crowd) return;
  const NeighbourTree tree(std::move(points));
  std::vector<double> gaps(gaussians.size());
  parallel_chunks(tree.points().size(), 1 << 12, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      gaps[tree.points()[i].number] = unit * std::sqrt(tree.neighbours_of(i).square_distances[7]);
  });
  const double usual_gap = quantile_among(gaps.size(), 0.5, [&](std::size_t i) { return gaps[firsts[i]]; });
  std::size_t kept = 0;
  for (std::size_t i = 0; i < gaussians.size(); ++i) {
    if (gaps[firsts[i]] <= std::max(5 * usual_gap, 3 * covering_radius(gaussians[i])))
      gaussians[kept++] = gaussians[i];
  }
  gaussians.resize(kept);
}

/// Training explains the sky and changes of light with outsize splats, before the subject or far behind it.
void drop_outsize_gaussians(std::vector<Gaussian>& gaussians) {
  const auto radius_of = [&](std::size_t i) { return covering_radius(gaussians[i]); };
  const double usual = quantile_among(gaussians.size(), 0.5, radius_of);
  std::vector<Gaussian> plain;
  for (std::size_t i = 0; i < gaussians.size(); i += 1 + gaussians.size() / 10'000) {
    if (radius_of(i) <= 4 * usual) plain.push_back(gaussians[i]);
  }
  const Bounds crowd = crowd_bounds(plain);
  const double side = max_component(crowd.size());
  std::erase_if(gaussians, [&](const Gaussian& gaussian) {
    const double radius = covering_radius(gaussian);
    const double beyond = max_component(max(crowd.low - gaussian.center, gaussian.center - crowd.high));
    return radius > 4 * usual &&
           (beyond > side / 2 || radius > (gaussian.opacity < 0.5F ? side / 20 : side / 4));
  });
}

}  // namespace

Splats splats_of_gaussians(std::vector<Gaussian> gaussians) {
  // Early in training, all are faint.
  float least = 0;
  for (const Gaussian& gaussian : gaussians)
    least = std::min(std::max(least, gaussian.opacity / 2), faint_gaussian);
  std::erase_if(gaussians, [&](const Gaussian& gaussian) {
    return gaussian.opacity < least || !(covering_radius(gaussian) > 0);
  });
  if (gaussians.size() >= gaussian_crowd) drop_outsize_gaussians(gaussians);
  if (gaussians.size() >= gaussian_crowd) drop_lone_gaussians(gaussians);

  Splats splats;
  if (gaussians.empty()) return splats;
  for (const Gaussian& gaussian : gaussians) {
    const Vec3 half = Vec3::all(covering_radius(gaussian));
    splats.centers.include(gaussian.center);
    splats.bounds.include(Bounds{gaussian.center - half, gaussian.center + half});
  }
  splats.origin = splats.centers.center();
  splats.unit = std::max(max_component(splats.bounds.size()) / 2, covering_radius(gaussians.front()));
  splats.list.resize(gaussians.size());
  splats.colors.resize(gaussians.size());
  const auto linear = [](float value) { return static_cast<float>(srgb_to_linear(std::min(value, 1.0F))); };
  parallel_chunks(gaussians.size(), 1 << 12, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Gaussian& gaussian = gaussians[i];
      splats.list[i] = {((gaussian.center - splats.origin) / splats.unit).as<float>(),
                        std::max(static_cast<float>(covering_radius(gaussian) / splats.unit), 1e-7F),
                        gaussian_normal(gaussian)};
      splats.colors[i] = {linear(gaussian.color.x), linear(gaussian.color.y), linear(gaussian.color.z)};
    }
  });
  return splats;
}

}  // namespace glint
