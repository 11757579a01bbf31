#include "base/fail.hpp"
#include "formats/pbrt/shapes.hpp"
#include "scene/normals.hpp"

namespace glint::pbrt {
namespace {

/// The 3 n + 1 points of the same curve as n cubic Bezier segments.
std::vector<Vec3> bezier_points(const Statement& curve) {
  const Parameter& list = curve.require("P", type::triple);
  const std::string basis = curve.text("basis", "bezier");
  if (basis != "bezier" && basis != "bspline")
    curve.place.fail(fmt::format("there is no basis {}", quoted_word(basis)));
  const bool is_spline = basis == "bspline";
  const std::size_t degree = curve.integer("degree", 3, {2, 3}), count = list.numbers.size() / 3;
  if (list.numbers.size() % 3 != 0 || count <= degree || (!is_spline && (count - 1) % degree != 0))
    list.fail(fmt::format("has {} numbers, which make no curve of degree {}", list.numbers.size(), degree));
  std::vector<Vec3> points;
  for (std::size_t first = 0; first + degree < count; first += is_spline ? 1 : degree) {
    std::array<Vec3, 4> p;
    for (std::size_t i = 0; i <= degree; ++i) {
      const double* xyz = &list.numbers[3 * (first + i)];
      p.at(i) = {xyz[0], xyz[1], xyz[2]};
    }
    if (degree == 2) {
      const Vec3 start = is_spline ? (p[0] + p[1]) / 2 : p[0], end = is_spline ? (p[1] + p[2]) / 2 : p[2];
      p = {start, (start + p[1] * 2) / 3, (end + p[1] * 2) / 3, end};
    } else if (is_spline) {
      p = {(p[0] + p[1] * 4 + p[2]) / 6, (p[1] * 2 + p[2]) / 3, (p[1] + p[2] * 2) / 3,
           (p[1] + p[2] * 4 + p[3]) / 6};
    }
    points.insert(points.end(), p.begin() + (first == 0 ? 0 : 1), p.end());
  }
  return points;
}

/// By as much as a round end adds to the outline, since pbrt's ends are square.
void shorten(ControlPoint& end, const Vec3& handle) {
  const Vec3 way = handle - end.position;
  end.position += normalized(way) * std::min(pi / 4 * end.radius, length(way) / 2);
}

void add_ribbon(std::span<const ControlPoint> points, const Parameter& list, Mesh& mesh) {
  constexpr int cells_a_segment = 8;
  const std::size_t segments = points.size() / 3;
  const auto normals = list.exactly(3 * (segments + 1));
  add_grid(mesh, static_cast<int>(segments) * cells_a_segment, 1, [&](double u, double v) {
    const std::size_t segment =
        std::min(static_cast<std::size_t>(u * static_cast<double>(segments)), segments - 1);
    const double t = u * static_cast<double>(segments) - static_cast<double>(segment);
    const auto between = [t](const Vec3& a, const Vec3& b) { return a * (1 - t) + b * t; };
    const auto p = [&](int i) { return points[3 * segment + i].position; };
    const Vec3 middle = between(p(1), p(2));
    const Vec3 before = between(between(p(0), p(1)), middle), after = between(middle, between(p(2), p(3)));
    const double* n = &normals[3 * segment];
    const Vec3 normal = between(normalized(Vec3{n[0], n[1], n[2]}), normalized(Vec3{n[3], n[4], n[5]}));
    const Vec3 along = before == after ? p(3) - p(0) : after - before,
               across = normalized(cross(normal, along));
    const double radius = std::lerp(points.front().radius, points.back().radius, u);
    mesh.positions.push_back(between(before, after) + across * (radius * (2 * v - 1)));
    mesh.normals.push_back(unit_normal(cross(along, across)));
    mesh.uvs.push_back({static_cast<float>(u), static_cast<float>(v)});
  });
}

}  // namespace

void CurveBatch::add(Context& context, const Statement& curve) {
  const std::vector<Vec3> positions = bezier_points(curve);
  const double width = curve.number("width", 1, ranges::not_negative);
  const double first = curve.number("width0", width, ranges::not_negative) / 2,
               last = curve.number("width1", width, ranges::not_negative) / 2;
  std::vector<ControlPoint> points;
  points.reserve(positions.size());
  for (const Vec3& position : positions) {
    const double share = static_cast<double>(points.size()) / static_cast<double>(positions.size() - 1);
    points.push_back({position, std::lerp(first, last, share)});
  }
  curve.ignore({"splitdepth"});
  const std::string kind = curve.text("type", "flat");
  if (kind == "ribbon") {
    context.warn(curve.place, "ribbons are approximated by triangles");
    return add_ribbon(points, curve.require("N", type::triple), ribbons);
  }
  context.warn(curve.place, "curves are approximated by tubes with round ends");
  shorten(points[0], points[1].position);
  shorten(points.back(), points[points.size() - 2].position);
  if (const std::string fault = strands.add(points); !fault.empty()) curve.place.fail(fault);
}

}  // namespace glint::pbrt
