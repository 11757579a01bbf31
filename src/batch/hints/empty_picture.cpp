#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "batch/hints/causes.hpp"
#include "stage/framing.hpp"

namespace glint {
namespace {

/// Rounding errors are left out.
std::string point_text(const Vec3& point, double scale) {
  const auto part = [&](double value) { return std::abs(value) < 1e-9 * scale ? 0 : value; };
  return fmt::format("[{:.4g}, {:.4g}, {:.4g}]", part(point.x()), part(point.y()), part(point.z()));
}

/// What the camera would see if it clipped and culled nothing.
std::optional<std::string> explain_clipping(const SceneDescription& scene, const std::string& simd) {
  const Camera& camera = scene.camera;
  const bool culls =
      camera.cull_backfaces || std::ranges::any_of(scene.materials, &Material::is_single_sided);
  if (camera.near == 0 && std::isinf(camera.far) && !culls) return std::nullopt;
  Camera open = camera;
  open.near = 0;
  open.far = Camera{}.far;
  open.cull_backfaces = false;
  const std::vector<ProbedHit> hits = hits_seen_by(open, scene, simd, 4096);
  if (hits.empty()) return std::nullopt;
  const bool is_flat = camera.type == Camera::Type::perspective || camera.type == Camera::Type::orthographic;
  const auto depth_of = [&](const ProbedHit& hit) {
    return is_flat ? dot(hit.point - camera.eye, camera.look) : hit.distance;
  };
  const double depth = depth_of(*std::ranges::min_element(hits, {}, depth_of));
  if (depth > camera.far) {
    return fmt::format(
        R"(everything lies beyond the camera's "far" of {:g}: the nearest surface is {:.3g} away; )"
        R"(raise "far")",
        camera.far, depth);
  }
  if (depth < camera.near) {
    return fmt::format(
        R"(the camera sees nothing nearer than {:g}, its "near" or else its window's "focal_length", )"
        R"(and the scene starts at {:.3g}; lower that, or give "fov" in place of the window)",
        camera.near, depth);
  }
  if (!culls) return std::nullopt;
  return R"(the camera sees only the backs of surfaces, which "cull_backfaces" or a single-sided material hides; )"
         "it may be inside an object, and --view iso looks from outside";
}

}  // namespace

std::optional<std::string> explain_empty_picture(const SceneDescription& scene, const std::string& simd) {
  if (scene.objects.empty()) {
    const bool shows_more = scene.environment.type != Environment::Type::color ||
                            std::ranges::any_of(scene.lights, &Light::visible);
    if (shows_more) return std::nullopt;
    return R"(the scene has no "objects", so the picture shows only the background)";
  }
  const auto is_unborn = [](const Object& object) {
    return std::holds_alternative<Particles>(object.shape) && primitives_in(object.shape) == 0;
  };
  if (std::ranges::all_of(scene.objects, is_unborn))
    return R"(no particles are alive in this frame; check their "start", "stop" and "life")";
  if (auto clipping = explain_clipping(scene, simd)) return clipping;
  const Bounds bounds = tight_bounds(scene.objects);
  if (bounds.empty())
    return R"(the camera looks away from every plane; check its "eye", and "look" or "look_at")";
  const Camera& camera = scene.camera;
  const Vec3 towards = bounds.center() - camera.eye;
  const double depth = dot(towards, camera.look), size = length(bounds.size());
  const double window = camera.window_height * (camera.type == Camera::Type::perspective ? depth : 1);
  const std::string center = point_text(bounds.center(), size);
  if (depth > 0 && length(towards - camera.look * depth) < window / 2) {
    return fmt::format("the objects around {} are {}; --view iso frames them", center,
                       size < 4 * window / scene.settings.height
                           ? fmt::format("only {:.3g} across, too small to see", size)
                           : "beside the view, edge-on or cut away");
  }
  return fmt::format(
      R"(the camera looks away from the objects; give it "look_at": {} ("look" is a direction), or )"
      "try --view iso",
      center);
}

}  // namespace glint
