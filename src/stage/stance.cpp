#include "stage/stance.hpp"

#include "stage/framing.hpp"

namespace glint {
namespace {

/// Shares of the subject's height within which a mesh, and a noisy scan, count as level.
constexpr double level_mesh = 1e-4, level_scan = 0.02;
/// The least share of the subject's outline, seen along the axis, that makes a base.
constexpr double least_base = 0.05;

/// About how many discs of a cloud overlap.
constexpr double splats_over_a_place = 5;

/// The area of what lies flat at this height along the axis.
double area_at(std::span<const Object> objects, int axis, double height, double extent) {
  double area = 0;
  for (const Object& object : objects) {
    const Vec3 row = object.transform->row(axis);
    const double level = height - object.transform->offset[axis];
    if (const auto* shape = std::get_if<MeshShape>(&object.shape)) {
      const Mesh& mesh = *shape->mesh;
      const auto is_level = [&](std::uint32_t vertex) {
        return std::abs(dot(row, mesh.positions[vertex]) - level) <= level_mesh * extent;
      };
      for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
        if (!std::ranges::all_of(mesh.triangles[i], is_level)) continue;
        const auto [a, b, c] = shape->corners(*object.transform, i);
        area += std::abs(cross(b - a, c - a)[axis]) / 2;
      }
    } else if (const auto* cloud = std::get_if<PointCloud>(&object.shape)) {
      const Splats& splats = *cloud->splats;
      const double scale = length(row);
      for (const Splat& splat : splats.list) {
        const double radius = splat.radius * splats.unit * scale;
        const bool lies_flat = std::abs(dot(row, splat.normal.as<double>())) > 0.98 * scale;
        if (lies_flat && std::abs(dot(row, splats.center(splat)) - level) <= level_scan * extent)
          area += pi * radius * radius / splats_over_a_place;
      }
    }
  }
  return area;
}

/// Of the points themselves, where they have a size.
Bounds standing_bounds(std::span<const Object> objects) {
  const auto* cloud = objects.size() == 1 ? std::get_if<PointCloud>(&objects[0].shape) : nullptr;
  return cloud != nullptr ? cloud->splats->centers.transformed(*objects[0].transform) : tight_bounds(objects);
}

struct Footing {
  bool rests = false;  ///< Its lowest point is at 0.
  double base = 0;     ///< The area of its flat base, or 0 if that is too small to stand on.
};

Footing footing_on(std::span<const Object> objects, const Bounds& bounds, int axis) {
  const Vec3 size = bounds.size();
  const double low = bounds.low[axis];
  Footing footing{std::abs(low) <= 10 * level_mesh * size[axis], area_at(objects, axis, low, size[axis])};
  // Pegs and feet may reach below a base at 0.
  if (!footing.rests && low < 0 && -low < size[axis] / 4)
    footing.base = std::max(footing.base, area_at(objects, axis, 0, size[axis]));
  if (footing.base < least_base * size[(axis + 1) % 3] * size[(axis + 2) % 3]) footing.base = 0;
  return footing;
}

}  // namespace

bool stands_on_z(std::span<const Object> objects) {
  const Bounds bounds = standing_bounds(objects);
  // A drawing in the plane of x and y is best seen from the front.
  if (bounds.empty() || bounds.size().z() <= level_mesh * max_component(bounds.size())) return false;
  const Footing z = footing_on(objects, bounds, 2);
  if (!z.rests && z.base == 0) return false;
  if (bounds.size().y() <= level_mesh * max_component(bounds.size())) return false;
  const Footing y = footing_on(objects, bounds, 1);
  if (z.rests) return !y.rests || z.base > 0 || y.base == 0;
  return !y.rests && z.base > 1.01 * y.base;
}

}  // namespace glint
