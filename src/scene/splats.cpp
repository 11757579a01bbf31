#include "scene/splats.hpp"

#include <utility>

#include "scene/first_equal.hpp"
#include "scene/neighbours.hpp"

namespace glint {
namespace {

/// Of half the cloud's longest side, so that a handful of points still look like points.
constexpr float largest_splat = 0.2F;

Vec3f position_of(const NumberedPoint& point) { return {point.at[0], point.at[1], point.at[2]}; }

/// A symmetric matrix, by rows.
using Symmetric = std::array<Vector3<double>, 3>;

Vector3<double> times(const Symmetric& m, Vector3<double> v) {
  return {dot(m[0], v), dot(m[1], v), dot(m[2], v)};
}
double trace_of(const Symmetric& m) { return m[0].x + m[1].y + m[2].z; }

/// The direction in which points of this covariance spread least, or zero if they lie along a line or fill a
/// volume. That is the adjugate's dominant eigenvector, which squaring brings out with no call to libm.
Vec3f flat_normal(const Symmetric& covariance) {
  const auto& [a, b, c] = covariance;
  const Symmetric adjugate{cross(b, c), cross(c, a), cross(a, b)};
  const double spread = trace_of(covariance);
  if (!(trace_of(adjugate) > 0.005 * spread * spread)) return {};
  Symmetric power = adjugate;
  for (int i = 0; i < 3; ++i) {
    const double scale = 1 / trace_of(power);
    for (Vector3<double>& row : power) row = row * scale;
    power = {times(power, power[0]), times(power, power[1]), times(power, power[2])};
  }
  Vector3<double> normal = power[power[0].x >= std::max(power[1].y, power[2].z) ? 0
                                 : power[1].y >= power[2].z                     ? 1
                                                                                : 2];
  normal = normal * (1 / std::sqrt(dot(normal, normal)));
  if (dot(normal, times(covariance, normal)) > 0.2 * spread) return {};
  return {static_cast<float>(normal.x), static_cast<float>(normal.y), static_cast<float>(normal.z)};
}

using Offsets = std::array<Vec3f, Neighbours::most>;

Symmetric covariance_of(const Offsets& offsets) {
  Vector3<double> mean{};
  Symmetric sum{};
  for (const Vec3f& step : offsets) {
    const Vector3<double> offset{step.x, step.y, step.z}, part = offset * (1.0 / Neighbours::most);
    mean += part;
    sum = {sum[0] + part * offset.x, sum[1] + part * offset.y, sum[2] + part * offset.z};
  }
  return {sum[0] - mean * mean.x, sum[1] - mean * mean.y, sum[2] - mean * mean.z};
}

/// How far the Voronoi cell of a point reaches in its plane, tried in eight directions. Along u, the border
/// with the neighbour at d lies at d.d / (2 d.u).
float cell_reach(const Offsets& offsets, Vec3f normal) {
  constexpr float diagonal = 0.70710678F;
  const Vec3f across = normalized(cross(normal, std::abs(normal.x) < 0.7F ? Vec3f{1, 0, 0} : Vec3f{0, 1, 0}));
  const Vec3f along = cross(normal, across);
  std::array<float, 4> ahead{}, behind{};
  for (const Vec3f& offset : offsets) {
    const float scale = 2 / dot(offset, offset), x = dot(offset, across) * scale,
                y = dot(offset, along) * scale;
    const std::array nearness{x, y, (x + y) * diagonal, (x - y) * diagonal};
    for (int i = 0; i < 4; ++i) {
      ahead[i] = std::max(ahead[i], nearness[i]);
      behind[i] = std::max(behind[i], -nearness[i]);
    }
  }
  return 1 / std::max(std::min(std::ranges::min(ahead), std::ranges::min(behind)), 1e-3F);
}

Splat fitted_splat(const NeighbourTree& tree, std::size_t place, Vec3f normal) {
  const Vec3f center = position_of(tree.points()[place]);
  const Neighbours near = tree.neighbours_of(place);
  if (near.count < Neighbours::most) return {center, largest_splat / 2};
  Offsets offsets;
  for (int i = 0; i < Neighbours::most; ++i) offsets[i] = position_of(tree.points()[near.places[i]]) - center;
  const Symmetric covariance = covariance_of(offsets);
  if (normal == Vec3f{}) normal = flat_normal(covariance);
  // Discs that reach their eighth neighbours leave about exp(-8) of a randomly sampled surface bare. Balls
  // fill depth as well, and so need less. The factor on a cell is for corners that lie between the directions
  // tried.
  const float spacing = std::sqrt(near.square_distances[7]);
  const float wanted =
      normal == Vec3f{} ? 0.7F * spacing : std::min(spacing, 1.6F * cell_reach(offsets, normal));
  // A stray point is far from neighbours that are close to each other, and takes their size.
  const auto most = static_cast<float>(2 * std::sqrt(std::max(trace_of(covariance), 0.0)));
  return {center, std::clamp(std::min(wanted, most), 1e-7F, largest_splat), normal};
}

/// Thinly scattered noise would else hide the subject.
void shrink_the_largest(std::vector<Splat>& splats) {
  std::vector<float> radii;
  for (std::size_t i = 0; i < splats.size(); i += 1 + splats.size() / 10'000)
    radii.push_back(splats[i].radius);
  const auto typical = radii.begin() + std::ssize(radii) * 9 / 10;
  std::nth_element(radii.begin(), typical, radii.end());
  for (Splat& splat : splats) splat.radius = std::min(splat.radius, 3 * *typical);
}

std::vector<NumberedPoint> distinct_points(const std::vector<Vec3>& positions, const Splats& frame) {
  std::vector<NumberedPoint> points;
  reserve_on_huge_pages(points, positions.size());
  for (const Vec3& position : positions) {
    // Adding 1 rounds all to one grid, on which no distance underflows and no zero is negative.
    const Vec3f at = ((position - frame.origin) / frame.unit + Vec3::all(1)).as<float>() - Vec3f::all(1);
    points.push_back({{at.x, at.y, at.z}, static_cast<std::uint32_t>(points.size())});
  }
  const std::vector<std::uint32_t> firsts = first_equal(points.size(), [&](std::size_t i) {
    return std::bit_cast<std::array<std::uint32_t, 3>>(points[i].at);
  });
  std::erase_if(points, [&](const NumberedPoint& point) { return firsts[point.number] != point.number; });
  return points;
}

}  // namespace

Splats splats_of(Mesh points) {
  Bounds bounds;
  for (const Vec3& position : points.positions) bounds.include(position);
  const double half_side = max_component(bounds.size()) / 2;
  Splats splats{.origin = bounds.center(), .unit = half_side > 1e-100 ? half_side : 1, .centers = bounds};
  const NeighbourTree tree(distinct_points(std::exchange(points.positions, {}), splats));
  const std::size_t count = tree.points().size();
  resize_on_huge_pages(splats.list, count);
  resize_on_huge_pages(splats.colors, points.colors.empty() ? 0 : count);
  parallel_chunks(count, 1 << 12, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::uint32_t number = tree.points()[i].number;
      splats.list[i] = fitted_splat(tree, i, points.normals.empty() ? Vec3f{} : points.normals[number]);
      if (!points.colors.empty()) splats.colors[i] = points.colors[number];
    }
  });
  shrink_the_largest(splats.list);
  for (const Splat& splat : splats.list) {
    const Vec3 center = splats.center(splat), half = Vec3::all(splat.radius * splats.unit);
    splats.bounds.include(Bounds{center - half, center + half});
  }
  return splats;
}

}  // namespace glint
