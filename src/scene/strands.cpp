#include "scene/strands.hpp"

#include "base/fail.hpp"
#include "base/huge_pages.hpp"
#include "base/limits.hpp"

namespace glint {
namespace {

std::string point_count_fault(CurveBasis basis, std::size_t count) {
  if (basis == CurveBasis::bezier && (count < 4 || count % 3 != 1))
    return fmt::format("a Bezier strand needs 4, 7, 10... points, but this has {}", count);
  if (basis == CurveBasis::bspline && count < 4)
    return fmt::format("a B-spline needs at least 4 points, but this has {}", count);
  return count < 2 ? fmt::format("a strand needs at least 2 points, but this has {}", count) : "";
}

/// Calls visit(ball) for balls whose convex hull holds the strands. For a few, it fits them closely.
void for_each_outer_ball(const Strands& strands, const auto& visit) {
  const int parts = strands.basis != CurveBasis::linear && strands.points.size() < 10'000 ? 16 : 1;
  const float width = 1 / static_cast<float>(parts);
  strands.for_each_segment(0, strands.size(), [&](std::uint32_t first) {
    const SweptBall segment = strands.segment(first);
    for (int i = 0; i < parts; ++i) {
      for (const Float4 ball : segment.part(static_cast<float>(i) * width, width).hull()) visit(ball);
    }
  });
}

}  // namespace

double Curves::reach(const Vec3& direction) const {
  const Vec3f way = normalized(direction).as<float>();
  float farthest = -std::numeric_limits<float>::infinity();
  if (strands->size() == 0) return farthest;
  for_each_outer_ball(
      *strands, [&](Float4 ball) { farthest = std::max(farthest, dot(center_of(ball), way) + ball[3]); });
  return dot(strands->origin, direction) + farthest * strands->unit * length(direction);
}

void taper(std::span<ControlPoint> points, CurveBasis basis, double root, double tip) {
  if (!point_count_fault(basis, points.size()).empty()) return;
  // At first, each radius is the length of the control polygon up to its point.
  points[0].radius = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    points[i].radius = points[i - 1].radius + length(points[i].position - points[i - 1].position);
  const auto spline_at = [&](std::size_t i) {
    return (points[i - 1].radius + 4 * points[i].radius + points[i + 1].radius) / 6;
  };
  const bool spline = basis == CurveBasis::bspline;
  const double start = spline ? spline_at(1) : 0,
               end = spline ? spline_at(points.size() - 2) : points.back().radius;
  for (ControlPoint& point : points)
    point.radius = end > start ? root + (tip - root) * ((point.radius - start) / (end - start)) : root;
}

void StrandsBuilder::reserve(std::size_t strands, std::size_t points_in_each) {
  if (strands_.basis == CurveBasis::catmull_rom) points_in_each += 2;
  reserve_on_huge_pages(strands_.points,
                        std::min<std::size_t>(strands * points_in_each, limits::curve_points));
}

std::string StrandsBuilder::add(std::span<const ControlPoint> points, std::span<const Color> colors) {
  if (std::string fault = point_count_fault(strands_.basis, points.size()); !fault.empty()) return fault;
  std::vector<Float4>& list = strands_.points;
  if (list.size() + points.size() + 2 > limits::curve_points)
    return fmt::format("the strands have more than the limit of {} points", limits::curve_points);
  for (const ControlPoint& point : points) {
    // A B-spline that ends in a point has a negative radius beyond it, which may be six times the greatest.
    if (!is_finite(point.position) || max_component(abs(point.position)) > limits::coordinate ||
        !(std::abs(point.radius) <= 8 * limits::coordinate))
      return "a coordinate or radius is not finite, or is too large";
  }
  if (empty()) strands_.origin = points[0].position;
  const auto ball_of = [&](const ControlPoint& point) {
    const Vec3f center = (point.position - strands_.origin).as<float>();
    return Float4{center.x, center.y, center.z, static_cast<float>(point.radius)};
  };
  const bool mirrors_ends = strands_.basis == CurveBasis::catmull_rom;
  if (mirrors_ends) list.push_back(ball_of(points[0]) * 2.0F - ball_of(points[1]));
  for (const ControlPoint& point : points) list.push_back(ball_of(point));
  if (mirrors_ends) list.push_back(list.back() * 2.0F - list[list.size() - 2]);
  strands_.starts.push_back(static_cast<std::uint32_t>(list.size()));
  strands_.colors.insert(strands_.colors.end(), colors.begin(), colors.end());
  return "";
}

Curves StrandsBuilder::finish() && {
  constexpr int id_bits = 28, most_piece_bits = 7;
  Strands& strands = strands_;
  strands.piece_bits =
      std::min(id_bits - static_cast<int>(std::bit_width(strands.points.size())), most_piece_bits);
  Float4 largest{};
  for (const Float4 ball : strands.points) largest = lane_max(largest, lane_max(ball, -ball));
  const float size = std::max({largest[0], largest[1], largest[2], largest[3], 1e-30F});
  const float scale = std::ldexp(1.0F, -std::ilogb(size));
  for (Float4& ball : strands.points) ball *= scale;
  strands.unit = 1.0 / scale;

  Float4 low = Float4{} + std::numeric_limits<float>::max(), high = -low;
  for_each_outer_ball(strands, [&](Float4 ball) {
    low = lane_min(low, ball - std::max(ball[3], 0.0F));
    high = lane_max(high, ball + std::max(ball[3], 0.0F));
  });
  if (!empty()) strands.bounds = {strands.position(low), strands.position(high)};
  return {std::make_shared<const Strands>(std::move(strands))};
}

Curves with_radii(const Curves& lines, double root, double tip) {
  const Strands& strands = *lines.strands;
  StrandsBuilder builder(CurveBasis::linear);
  std::vector<ControlPoint> points;
  for (std::uint32_t strand = 0; strand < strands.size(); ++strand) {
    points.clear();
    for (std::uint32_t i = strands.starts[strand]; i < strands.starts[strand + 1]; ++i)
      points.push_back({strands.position(strands.points[i])});
    taper(points, CurveBasis::linear, root, tip);
    builder.add(points, strands.colors.empty()
                            ? std::span<const Color>()
                            : std::span(strands.colors).subspan(strands.starts[strand], points.size()));
  }
  return std::move(builder).finish();
}

}  // namespace glint
