#include "stage/indoors.hpp"

#include "stage/sight_lines.hpp"

namespace glint {
namespace {

/// The lamp does not fall off with distance, so it suits a room of any size.
constexpr float indoor_brightness = 0.9F;
/// Paths add the light that the walls pass to and fro.
constexpr float indoor_brightness_for_paths = 0.35F;

/// Whether the lights reach less than a quarter of some points that the camera sees.
bool is_shut_in(const SceneDescription& scene, const SightLines& lines) {
  const Camera& camera = scene.camera;
  const bool parallel = camera.type == Camera::Type::orthographic;
  int seen = 0, lit = 0;
  for (const double y : {-0.375, -0.125, 0.125, 0.375}) {
    for (const double x : {-0.375, -0.125, 0.125, 0.375}) {
      const Vec3 aside = (camera.image_right() * x + camera.image_up() * y) * camera.window_height;
      const Vec3 origin = parallel ? camera.eye + aside : camera.eye;
      const Vec3 direction = parallel ? camera.look : camera.look + aside;
      const std::optional<SightLines::View> view = lines.view(origin, direction);
      if (!view) continue;
      const Vec3 point = origin + direction * (view->end - 1e-3 * (view->end - view->start));
      const auto reaches = [&](const Light& light) {
        return std::isinf(lines.free_distance(point, -light.direction));
      };
      ++seen;
      lit += std::ranges::any_of(scene.lights, reaches) ? 1 : 0;
      if (lit == 4) return false;
    }
  }
  return 4 * lit < seen;
}

/// Whether glowing surfaces would light the others well, judged by their mean glow over all meshes.
bool glows_by_itself(const SceneDescription& scene) {
  constexpr double enough = 0.02;
  const auto glow_of = [](const Material& m) {
    return m.emission().texture == no_texture ? max_component(m.emission().value) : 0;
  };
  if (std::ranges::none_of(scene.materials, glow_of)) return false;
  double total_area = 0, total_glow = 0;
  for (const Object& object : scene.objects) {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    for (std::uint32_t i = 0; shape != nullptr && i < shape->primitive_count(); ++i) {
      const auto [a, b, c] = shape->corners(*object.transform, i);
      const double area = length(cross(b - a, c - a));
      const std::size_t offset = shape->has_face_materials() ? shape->mesh->material_offsets[i] : 0;
      total_area += area;
      total_glow += area * glow_of(scene.materials[object.material + offset]);
    }
  }
  return total_glow > enough * total_area;
}

}  // namespace

std::optional<Light> indoor_lamp(const SceneDescription& scene) {
  if (!std::ranges::all_of(scene.lights, &Light::is_distant)) return std::nullopt;
  const Camera& camera = scene.camera;
  const SightLines lines(scene);
  const bool eye_within = min(max(camera.eye, lines.bounds().low), lines.bounds().high) == camera.eye;
  if (!eye_within && std::ranges::none_of(scene.materials, &Material::is_single_sided)) return std::nullopt;

  // From outside, the camera sees into a room only through the back of a wall. A narrow gap behind that is no
  // room, but the hull that gives a model its outline.
  const SightLines::View ahead = lines.view(camera.eye, camera.look).value_or(SightLines::View{});
  const double depth = ahead.end - ahead.start;
  const bool through_wall = ahead.start > 0 && depth > 0.05 * length(lines.bounds().size());
  if (!(eye_within || through_wall) || !is_shut_in(scene, lines)) return std::nullopt;
  const bool paths = scene.settings.integrator == Integrator::path;
  if (paths && glows_by_itself(scene)) return std::nullopt;

  // Up and to the left, so that shapes have shadows, but well short of any wall.
  const Vec3 start = camera.eye + camera.look * (through_wall ? ahead.start + 0.4 * depth : 0);
  const Vec3 aside = normalized(camera.image_up() - camera.image_right());
  return Light{.name = "indoor",
               .color = Color::all(paths ? indoor_brightness_for_paths : indoor_brightness),
               .position = start + aside * std::min(0.13 * depth, 0.3 * lines.free_distance(start, aside))};
}

}  // namespace glint
