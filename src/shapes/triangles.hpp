#pragma once

#include <limits>
#include <memory>
#include <span>

#include "shapes/mesh.hpp"
#include "shapes/record.hpp"

namespace glint {

/// The greatest dot product of a point with `direction`.
inline double points_reach(std::span<const Vec3> points, Vec3 direction) {
  // Two maxima halve the wait for the one before.
  double front = -std::numeric_limits<double>::infinity(), back = front;
  for (std::size_t i = 0; 2 * i < points.size(); ++i) {
    front = std::max(front, dot(points[i], direction));
    back = std::max(back, dot(points[points.size() - 1 - i], direction));
  }
  return std::max(front, back);
}

enum class MeshShading {
  flat,
  gouraud,  ///< Lit at the vertices.
  phong,    ///< Normals interpolated. Flat, like `gouraud`, if the mesh has none.
};

/// Objects that share a Mesh share its storage in the renderer too.
struct MeshShape {
  std::shared_ptr<const Mesh> mesh;
  MeshShading shading = MeshShading::phong;
  /// False gives every triangle the object's material, and ignores vertex colours.
  bool own_materials = true;

  /// Whether Mesh::material_offsets picks each triangle's material.
  bool has_face_materials() const { return own_materials && !mesh->material_offsets.empty(); }

  static constexpr ShapeTraits traits{
      .primitive = "triangle", .primitives = "triangles", .takes_any_transform = true};
  struct Field {
    static constexpr int corners = 0, normal = 9;
  };

  Bounds bounds() const {
    Bounds all;
    for (const Vec3& position : mesh->positions) all.include(position);
    return all;
  }
  double reach(const Vec3& direction) const { return points_reach(mesh->positions, direction); }
  std::array<Vec3, 3> corners(const Transform& map, std::uint32_t index) const {
    const Triangle& triangle = mesh->triangles[index];
    return {map.point(mesh->positions[triangle[0]]), map.point(mesh->positions[triangle[1]]),
            map.point(mesh->positions[triangle[2]])};
  }

  std::uint32_t primitive_count() const { return static_cast<std::uint32_t>(mesh->triangles.size()); }

  // In a large translation unit, GCC inlines the vector arithmetic of the next two only if told to.

  /// Empty if the corners are in line, to within rounding.
  [[gnu::flatten]] Bounds primitive_bounds(const Transform& map, std::uint32_t index) const {
    const auto [a, b, c] = corners(map, index);
    const Vec3 area = cross(b - a, c - a);
    if (!(dot(area, area) > 1e-24 * dot(b - a, b - a) * dot(c - a, c - a))) return {};
    return {min(a, min(b, c)), max(a, max(b, c))};
  }
  [[gnu::flatten]] void write(const RecordWriter& record, const Transform& map, std::uint32_t index) const {
    const auto [a, b, c] = corners(map, index);
    record.put(Field::corners, a);
    record.put(Field::corners + 3, b);
    record.put(Field::corners + 6, c);
    // A mirror image winds the other way, but its outside stays outside.
    const Vec3 area = cross(b - a, c - a);
    record.put(Field::normal, area * ((map.determinant() < 0 ? -1 : 1) / length(area)));
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/sifting.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013. Neighbours compute a shared edge
/// from the same numbers, and rounding can turn an edge function into 0, which counts as inside, but never
/// flips its sign.
template <int N>
struct EdgeTest {
  Floats<N> az, bz, cz;  ///< The corners' depths.
  Floats<N> wa, wb, wc;  ///< The functions of the edges opposite them.
  Floats<N> lowest, highest;

  /// The ray is as in ShapeRay.
  template <typename Record>
  GLINT_INLINE EdgeTest(const Vectors<N>& turned_origin, const Vectors<N>& shear, int z_axis,
                        const Record& record) {
    using F = Floats<N>;
    const Vectors<N> a = turned_at<N>(record, 0, z_axis) - turned_origin;
    const Vectors<N> b = turned_at<N>(record, 3, z_axis) - turned_origin;
    const Vectors<N> c = turned_at<N>(record, 6, z_axis) - turned_origin;
    az = a.z;
    bz = b.z;
    cz = c.z;
    const F ax = a.x - shear.x * az, ay = a.y - shear.y * az;
    const F bx = b.x - shear.x * bz, by = b.y - shear.y * bz;
    const F cx = c.x - shear.x * cz, cy = c.y - shear.y * cz;
    wa = bx * cy - by * cx;
    wb = cx * ay - cy * ax;
    wc = ax * by - ay * bx;
    lowest = min(wa, min(wb, wc));
    highest = max(wa, max(wb, wc));
  }

  GLINT_INLINE Masks<N> inside() const { return (lowest >= 0.0F) | (highest <= 0.0F); }
};

/// The distance comes from the plane, which is exact for axis-aligned triangles of any size.
template <int N, typename Record>
GLINT_INLINE bool cross_shape(ShapeTag<MeshShape> /*shape*/, const ShapeRay<N>& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  using F = Floats<N>;
  const EdgeTest<N> edges(ray.turned_origin, ray.shear, ray.z_axis, record);
  out.mask &= edges.inside();
  if (none(out.mask)) return false;

  const auto& [az, bz, cz, wa, wb, wc, lowest, highest] = edges;
  const F total = wa + wb + wc;
  out.normal = vector_at<N>(record, MeshShape::Field::normal);
  const Vectors<N> terms = out.normal * (vector_at<N>(record, MeshShape::Field::corners) - ray.origin);
  const F approach = dot(out.normal, ray.direction);
  out.t = sum(terms) / approach;
  const Masks<N> grazing = out.mask & (abs(approach) < 0x1p-13F * abs(ray.shear.z));
  if (any(grazing)) [[unlikely]] {
    out.t = select(grazing, (wa * az + wb * bz + wc * cz) / (total * ray.shear.z), out.t);
  }
  out.mask &= (out.t > ray.t_min) & (out.t <= t_max) & (abs(total) > 0.0F);
  if (none(out.mask)) return false;

  const F inverse_total = 1.0F / total;
  out.detail[0] = wb * inverse_total;
  out.detail[1] = wc * inverse_total;
  out.slack = sum(abs(terms));
  out.t_again = never;
  out.uncounted = equal(lowest, 0.0F) | equal(highest, 0.0F);
  return true;
}

template <int N, typename Record>
GLINT_INLINE Masks<N> may_cross(ShapeTag<MeshShape> /*shape*/, const ShapeRay<N>& ray, const Record& record) {
  return EdgeTest<N>(ray.turned_origin, ray.shear, ray.z_axis, record).inside();
}

/// Where cross_shape is sure to find the triangle's plane at no positive distance.
template <int N, typename Record>
GLINT_INLINE Masks<N> triangle_behind(const ShapeRay<N>& ray, const Record& record) {
  const Vectors<N> normal = turned_at<N>(record, MeshShape::Field::normal, ray.z_axis);
  // cross_shape sums these three products in another order, which may give 0 but never the other sign.
  const Floats<N> height =
      sum(normal * (turned_at<N>(record, MeshShape::Field::corners, ray.z_axis) - ray.turned_origin));
  const Floats<N> slope =
      rough_mul_add(normal.x, ray.shear.x, rough_mul_add(normal.y, ray.shear.y, normal.z));
  // The slope is beyond what cross_shape takes for grazing.
  return (height * (slope * ray.shear.z) < 0.0F) & (abs(slope) > 0x1p-12F);
}

/// Bounds the edge functions, which are triple products, and then the distance to the plane.
GLINT_INLINE void sift(ShapeTag<MeshShape> /*shape*/, const BeamSection& beams,
                       const OneRecord<register_lanes>& record, Sifted& out) {
  constexpr int n = register_lanes;
  const BeamVec a = vector_at<n>(record, 0), b = vector_at<n>(record, 3), c = vector_at<n>(record, 6);
  const BeamVec ab = b - a, bc = c - b, ca = a - c;
  const BeamVec moment_b = beams.moment(b);
  const Register w_ab = rough_dot(moment_b, ab), w_bc = rough_dot(moment_b, bc),
                 w_ca = rough_dot(beams.moment(a), ca);
  // EdgeTest can round a function of this size to zero.
  const Register rounding = (beams.longest * (square(beams.reach) + tiny)) * 0x1p-18F;
  const auto doubt_of = [&](const BeamVec& edge) GLINT_LAMBDA {
    return rough_mul_add(sqrt(rough_dot(edge, edge)), beams.doubt, rounding);
  };
  const Register d_ab = doubt_of(ab), d_bc = doubt_of(bc), d_ca = doubt_of(ca);
  out.near = except(out.near, (max(w_ab - d_ab, max(w_bc - d_bc, w_ca - d_ca)) > 0.0F) &
                                  (min(w_ab + d_ab, min(w_bc + d_bc, w_ca + d_ca)) < 0.0F));
  if (none(out.near)) return;

  const BeamVec normal = vector_at<n>(record, MeshShape::Field::normal);
  const BeamVec terms = normal * (a - beams.start);
  const Register approach = rough_dot(normal, beams.run);
  const Register ahead = select(approach < 0.0F, -sum(terms), sum(terms));
  const Register ahead_doubt =
      rough_dot(abs(normal), beams.start_reach) * (1 + 0x1p-19F) + 0x1p-20F * sum(abs(terms));
  // Beyond what cross_shape takes for grazing.
  const Register least_approach =
      abs(approach) - rough_dot(abs(normal), beams.run_reach) - 0x1p-12F * beams.longest;
  const BeamMask steep = least_approach > 0.0F;
  out.near = except(out.near, steep & (-ahead > ahead_doubt));
  const BeamMask inside =
      ((w_ab > d_ab) & (w_bc > d_bc) & (w_ca > d_ca)) | ((-w_ab > d_ab) & (-w_bc > d_bc) & (-w_ca > d_ca));
  out.crossed = select(out.near & inside & steep & (ahead > ahead_doubt),
                       min((ahead + ahead_doubt) / least_approach * 1.001F, out.crossed), out.crossed);
}

/// The value at a hit, from those at its triangle's corners.
template <typename T>
GLINT_INLINE T interpolated(const T (&corners)[3], const Float (&weights)[2]) {
  return corners[0] + (corners[1] - corners[0]) * weights[0] + (corners[2] - corners[0]) * weights[1];
}

/// A triangle's texture coordinates, and their gradients in render space.
struct TriangleChart {
  Vec2f corners[3];
  Vec3f of_u, of_v;
};

GLINT_INLINE TriangleChart triangle_chart(const Mesh& mesh, const std::vector<Vec2f>& uvs,
                                          const Transform& to_render, std::uint32_t index) {
  const Triangle& corners = mesh.triangles[index];
  const Vec3 first_edge = to_render.vector(mesh.positions[corners[1]] - mesh.positions[corners[0]]);
  const Vec3 second_edge = to_render.vector(mesh.positions[corners[2]] - mesh.positions[corners[0]]);
  const Vec3 area = cross(first_edge, second_edge);
  const Vec3f of_first = (cross(second_edge, area) / dot(area, area)).as<float>();
  const Vec3f of_second = (cross(area, first_edge) / dot(area, area)).as<float>();
  const Vec2f a = uvs[corners[0]], b = uvs[corners[1]], c = uvs[corners[2]];
  return {{a, b, c},
          of_first * (b.x - a.x) + of_second * (c.x - a.x),
          of_first * (b.y - a.y) + of_second * (c.y - a.y)};
}

/// `uv_set` is as in Texture. Empty if the mesh has no coordinates.
inline const std::vector<Vec2f>& uvs_of(const Mesh& mesh, int uv_set) {
  const bool has_set =
      uv_set > 0 && uv_set <= std::ssize(mesh.more_uvs) && !mesh.more_uvs[uv_set - 1].empty();
  return has_set ? mesh.more_uvs[uv_set - 1] : mesh.uvs;
}

/// For a mesh without coordinates. It is mapped like a globe if it is smooth, else like planes through its
/// faces.
inline Chart chart_of(const MeshShape& shape, const ChartQuery& at) {
  const Mesh& mesh = *shape.mesh;
  if (shape.shading != MeshShading::flat && !mesh.normals.empty()) {
    return round_chart(Transform::translation(-at.to_object.point(at.bounds.center())) * at.to_object,
                       at.point, true);
  }
  const Triangle& corners = mesh.triangles[at.primitive];
  const Vec3 a = mesh.positions[corners[0]];
  return plane_chart(at.to_object, {},
                     normalized(cross(mesh.positions[corners[1]] - a, mesh.positions[corners[2]] - a)), 1,
                     at.point, 0);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
