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

/// Whether it is a scan of land or buildings with z up: in map coordinates, or wide, low, and with ground
/// that is nearly level and has no underside.
bool is_survey(std::span<const Object> objects, const Bounds& bounds) {
  constexpr double highest_ground = 9000, least_width = 20;  // In metres.
  constexpr std::size_t least_primitives = 5000;
  const Vec3 size = bounds.size(), place = abs(bounds.center());
  const double width = std::max(size.x(), size.y());
  if (place.z() < highest_ground && std::min(place.x(), place.y()) > std::max(highest_ground, 10 * width))
    return true;
  if (width < least_width || size.z() > 0.4 * width) return false;
  double ground = 0;
  std::size_t primitives = 0;
  const auto add = [&](const Vec3& at, const Vec3& area) {
    ++primitives;
    if (at.z() < bounds.center().z() && std::abs(area.z()) > 0.95 * length(area)) ground += area.z();
  };
  for (const Object& object : objects) {
    if (const auto* shape = std::get_if<MeshShape>(&object.shape)) {
      for (std::uint32_t i = 0; i < shape->primitive_count(); ++i) {
        const auto [a, b, c] = shape->corners(*object.transform, i);
        add(a, cross(b - a, c - a) / 2);
      }
    } else if (const auto* cloud = std::get_if<PointCloud>(&object.shape)) {
      const Splats& splats = *cloud->splats;
      for (const Splat& splat : splats.list) {
        const double radius = splat.radius * splats.unit;
        add(object.transform->point(splats.center(splat)),
            abs(object.transform->vector(splat.normal.as<double>())) *
                (pi * radius * radius / splats_over_a_place));
      }
    }
  }
  return primitives >= least_primitives && ground > least_base * size.x() * size.y();
}

}  // namespace

bool stands_on_z(std::span<const Object> objects, UpHabit habit) {
  const Bounds bounds = standing_bounds(objects);
  if (bounds.empty()) return false;
  // A drawing in the plane of x and y is best seen from the front, and one of x and z from above.
  if (std::min(bounds.size().y(), bounds.size().z()) <= level_mesh * max_component(bounds.size()))
    return habit == UpHabit::mostly_z;
  const Footing z = footing_on(objects, bounds, 2);
  const Footing y = footing_on(objects, bounds, 1);
  if (habit == UpHabit::unknown && !y.rests && y.base == 0 && is_survey(objects, bounds)) return true;
  const auto outweighs = [](const Footing& one, const Footing& other) {
    return one.rests && !other.rests && other.base == 0;
  };
  if (habit == UpHabit::mostly_z) return !outweighs(y, z);
  if (habit == UpHabit::mostly_y) return outweighs(z, y);
  if (z.rests != y.rests) return z.rests;
  return z.base > 1.01 * y.base;
}

}  // namespace glint
