#include "formats/pbrt/shapes.hpp"
#include "scene/normals.hpp"

namespace glint::pbrt {
namespace {

/// A point of the outline at an angle of 0, and which way that runs.
struct Profile {
  Vec3 point, tangent;
};

Profile profile_of(const Quadric& shape, double v) {
  const double radius = shape.radius, z = std::lerp(shape.z_low, shape.z_high, v);
  switch (shape.kind) {
    case Quadric::Kind::cylinder: return {{radius, 0, z}, {0, 0, 1}};
    case Quadric::Kind::disk: return {{std::lerp(radius, shape.inner_radius, v), 0, z}, {-1, 0, 0}};
    case Quadric::Kind::cone: return {{radius * (1 - v), 0, z}, {-radius, 0, shape.z_high}};
    case Quadric::Kind::paraboloid: {
      const double share = shape.z_high > 0 ? std::sqrt(z / shape.z_high) : 0;
      return {{radius * share, 0, z}, {radius, 0, 2 * share * shape.z_high}};
    }
    case Quadric::Kind::hyperboloid: {
      const auto [x, y, height, end_x, end_y, end_height] = shape.line;
      const Vec3 start{x, y, height}, way = Vec3{end_x, end_y, end_height} - start;
      return {start + way * v, way};
    }
    case Quadric::Kind::sphere: break;
  }
  const double latitude = std::lerp(std::asin(shape.z_low / radius), std::asin(shape.z_high / radius), v);
  return {Vec3{std::cos(latitude), 0, std::sin(latitude)} * radius,
          {-std::sin(latitude), 0, std::cos(latitude)}};
}

}  // namespace

std::optional<Quadric> Quadric::of(const Statement& shape) {
  constexpr std::array<std::string_view, 6> names{"sphere", "cylinder",   "disk",
                                                  "cone",   "paraboloid", "hyperboloid"};
  const auto* name = std::ranges::find(names, shape.kind());
  if (name == names.end()) return std::nullopt;
  Quadric made{.kind = static_cast<Kind>(name - names.begin()),
               .radius = std::abs(shape.number("radius", 1)),
               .degrees = std::clamp(shape.number("phimax", 360), 0.0, 360.0)};
  const auto set_ends = [&](double low, double high, Range range) {
    low = std::clamp(shape.number("zmin", low), range.min, range.max);
    high = std::clamp(shape.number("zmax", high), range.min, range.max);
    made.z_low = std::min(low, high);
    made.z_high = std::max(low, high);
  };
  switch (made.kind) {
    case Kind::sphere: set_ends(-made.radius, made.radius, {-made.radius, made.radius}); break;
    case Kind::cylinder: set_ends(-1, 1, {}); break;
    case Kind::paraboloid: set_ends(0, 1, ranges::not_negative); break;
    case Kind::cone: made.z_high = shape.number("height", 1, ranges::not_negative); break;
    case Kind::disk:
      made.z_low = made.z_high = shape.number("height", 0);
      made.inner_radius = std::clamp(shape.number("innerradius", 0), 0.0, made.radius);
      break;
    case Kind::hyperboloid: {
      const Vec3 start = shape.triple("p1", {}), end = shape.triple("p2", Vec3::all(1));
      made.line = {start.x(), start.y(), start.z(), end.x(), end.y(), end.z()};
    }
  }
  return made;
}

std::optional<Shape> Quadric::exact() const {
  if (degrees < 360) return std::nullopt;
  if (kind == Kind::sphere && z_high - z_low == 2 * radius) return Sphere{{}, radius};
  if (kind == Kind::disk && inner_radius == 0) return Disc{{0, z_low, 0}, {0, 1, 0}, radius};
  if ((kind != Kind::cylinder && kind != Kind::cone) || z_low == z_high) return std::nullopt;
  return Cone{{0, z_low, 0}, {0, z_high, 0}, radius, kind == Kind::cone ? 0 : radius};
}

Mesh Quadric::mesh() const {
  // A chord of a 256th of a circle misses it by less than a ten-thousandth of the radius.
  const int columns = std::max(static_cast<int>(std::ceil(degrees / 360 * 256)), 1);
  const int rows = kind == Kind::cylinder ? 1 : kind == Kind::disk || kind == Kind::cone ? 4 : 128;
  const Transform from_pbrt = to_pbrt().inverse();
  Mesh mesh;
  add_grid(mesh, columns, rows, [&](double u, double v) {
    if (kind == Kind::paraboloid) v *= v;
    const auto [point, tangent] = profile_of(*this, v);
    const Transform turn = from_pbrt * Transform::rotation({0, 0, 1}, u * degrees);
    const Vec3 round = kind == Kind::hyperboloid ? Vec3{-point.y(), point.x(), 0} : Vec3{0, 1, 0};
    mesh.positions.push_back(turn.point(point));
    mesh.normals.push_back(unit_normal(turn.vector(cross(round, tangent))));
    mesh.uvs.push_back({static_cast<float>(u), static_cast<float>(v)});
  });
  return mesh;
}

}  // namespace glint::pbrt
