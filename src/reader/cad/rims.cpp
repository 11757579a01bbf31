// Facets cut the corners of a circle, and so a shaft of 62 mm would measure 61.99.
#include <BRepAdaptor_Curve.hxx>
#include <BRep_Tool.hxx>
#include <ElCLib.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Circ.hxx>

#include "reader/cad/steps.hpp"

namespace glint {
namespace {

struct Rim {
  gp_Circ circle;
  double first, last;  ///< Angles.
};

std::vector<Rim> rims_of(const TopoDS_Shape& shape) {
  std::vector<Rim> rims;
  for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    if (!BRep_Tool::IsGeometric(edge)) continue;
    const BRepAdaptor_Curve curve(edge);
    if (curve.GetType() == GeomAbs_Circle)
      rims.push_back({curve.Circle(), curve.FirstParameter(), curve.LastParameter()});
  }
  return rims;
}

/// Bends the side of the facets that passes `point` of the circle, so that it goes through it.
void add_corner(const Vec3& point, const gp_Circ& circle, CadBody& body) {
  const double slack = 1e-5 * circle.Radius();
  const auto chord_at = [&](std::size_t triangle, int side) {
    const Vec3 from = body.positions[body.triangles[triangle][side]],
               to = body.positions[body.triangles[triangle][(side + 1) % 3]];
    const bool passes = dot(from - point, to - point) < 0 &&
                        circle.Distance({from.x(), from.y(), from.z()}) < slack &&
                        circle.Distance({to.x(), to.y(), to.z()}) < slack;
    return passes ? length(to - from) : std::numeric_limits<double>::infinity();
  };
  // Longer chords lie inside a flat face.
  double shortest = circle.Radius();
  const std::size_t count = body.triangles.size();
  for (std::size_t i = 0; i < 3 * count; ++i)
    shortest = std::min(shortest, chord_at(i / 3, static_cast<int>(i % 3)));
  for (std::size_t i = 0; i < 3 * count; ++i) {
    const std::size_t triangle = i / 3;
    const auto side = static_cast<int>(i % 3), next = (side + 1) % 3;
    if (chord_at(triangle, side) > shortest + slack) continue;
    Triangle second = body.triangles[triangle];
    body.normals.push_back(normalized(body.normals[second[side]] + body.normals[second[next]]));
    second[side] = body.triangles[triangle][next] = static_cast<std::uint32_t>(body.positions.size());
    body.positions.push_back(point);
    body.triangles.push_back(second);
    body.faces.push_back(body.faces[triangle]);
    body.face_colors.push_back(body.face_colors[triangle]);
  }
}

}  // namespace

void reach_rims(const TopoDS_Shape& shape, CadBody& body) {
  const std::vector<Rim> rims = rims_of(shape);
  for (int side = 0; side < 6 && !body.positions.empty(); ++side) {
    Vec3 way;
    way[side / 2] = side % 2 == 0 ? 1 : -1;
    const auto reach = [&](const Vec3& point) { return dot(point, way); };
    Vec3 farthest = std::ranges::max(body.positions, {}, reach);
    const Rim* outermost = nullptr;
    for (const Rim& rim : rims) {
      const double angle =
          ElCLib::InPeriod(std::atan2(reach(vector_from(rim.circle.YAxis().Direction().XYZ())),
                                      reach(vector_from(rim.circle.XAxis().Direction().XYZ()))),
                           rim.first, rim.first + 2 * pi);
      const Vec3 point = vector_from(ElCLib::Value(angle, rim.circle).XYZ());
      if (angle > rim.last || reach(point) < reach(farthest) + 1e-6 * rim.circle.Radius()) continue;
      farthest = point;
      outermost = &rim;
    }
    if (outermost != nullptr) add_corner(farthest, outermost->circle, body);
  }
}

}  // namespace glint
