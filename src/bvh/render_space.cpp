#include "bvh/render_space.hpp"

#include <unordered_map>

#include "base/fail.hpp"

namespace glint {
namespace {

double scale_for_size(double size) { return size > 1e-100 ? std::ldexp(1.0, -std::ilogb(size)) : 1; }

}  // namespace

RenderSpace RenderSpace::of(const SceneDescription& scene) {
  // The object that lies wholly nearest to the eye needs the finest coordinates.
  const Vec3 eye = scene.camera.eye;
  double nearest = std::numeric_limits<double>::infinity();
  RenderSpace space{eye};
  Bounds all;
  std::unordered_map<const Mesh*, Bounds> mesh_bounds;
  for (const Object& object : scene.objects) {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape != nullptr && !mesh_bounds.contains(shape->mesh.get()))
      mesh_bounds[shape->mesh.get()] = bounds_of(object.shape);
    const Bounds bounds = (shape != nullptr ? mesh_bounds[shape->mesh.get()] : bounds_of(object.shape))
                              .transformed(*object.transform);
    if (bounds.empty()) continue;
    all.include(bounds);
    const double reach = length(bounds.center() - eye) + length(bounds.size()) / 2;
    if (reach > 0 && reach < nearest) {
      nearest = reach;
      space = {min(max(eye, bounds.low), bounds.high), scale_for_size(reach)};
    }
  }
  if (std::isfinite(nearest))
    return scene.camera.shares_space && around(all).is_fine_enough_for(space, 64) ? around(all) : space;

  double farthest_plane = 0;
  for (const Object& object : scene.objects) {
    if (const auto* plane = std::get_if<Plane>(&object.shape)) {
      farthest_plane = std::max(farthest_plane, length(object.transform->point(plane->point) - eye));
    }
  }
  return {eye, scale_for_size(farthest_plane)};
}

bool RenderSpace::is_fine_enough_for(const RenderSpace& ideal, double most) const {
  const double ratio = scale / ideal.scale;
  return length(origin - ideal.origin) * ideal.scale <= most && ratio <= 1024 && ratio >= 1.0 / 1024;
}

RenderSpace RenderSpace::around(const Bounds& bounds) {
  if (bounds.empty()) return {};
  return {bounds.center(), scale_for_size(max_component(bounds.size()))};
}

Vec3f RenderSpace::point(Vec3 world, const std::string& what) const {
  const Vec3 moved = (world - origin) * scale;
  require_within_reach({moved, moved}, what);
  return moved.as<float>();
}

void require_within_reach(const Bounds& bounds, const std::string& what) {
  if (bounds.empty() || max_component(max(abs(bounds.low), abs(bounds.high))) < render_reach) return;
  fail("{}: too large or too far away: over {:g} times the distance from the camera to the nearest object",
       what, render_reach);
}

}  // namespace glint
