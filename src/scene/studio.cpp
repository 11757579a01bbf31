#include "scene/studio.hpp"

#include "scene/framing.hpp"
#include "scene/sight_lines.hpp"

namespace glint {
namespace {

/// Soft shadows and occlusion take one ray a sample, and would be grainy with fewer samples than this.
constexpr int fewest_samples_for_soft_light = 8;

/// It does not fall off with distance, so it suits a room of any size.
constexpr float indoor_brightness = 0.9F;
/// Paths add the light that the walls pass to and fro.
constexpr float indoor_brightness_for_paths = 0.35F;

struct StudioLight {
  const char* name;
  Vec3 from;  ///< Right of, above and behind the camera.
  float brightness;
  double angle;
};

const std::array<StudioLight, 3> studio_rig{{
    {"key", {-0.65, 0.62, 0.55}, 0.95F, 18},
    {"fill", {0.8, -0.1, 0.6}, 0.17F, 40},
    {"rim", {0.7, 0.4, -0.7}, 0.6F, 20},
}};

/// Whether the key and fill lights reach hardly any of what the camera sees.
bool is_shut_in(const SceneDescription& scene, const SightLines& lines, const Transform& to_world) {
  const Camera& camera = scene.camera;
  int seen = 0, lit = 0;
  for (int i = 0; i < 16; ++i) {
    const int column = i % 4, row = i / 4;
    const Vec3 aside = to_world.vector({column - 1.5, row - 1.5, 0}) * (camera.window_height / 4);
    const bool parallel = camera.type == Camera::Type::orthographic;
    const Vec3 origin = parallel ? camera.eye + aside : camera.eye;
    const Vec3 direction = parallel ? camera.look : camera.look + aside;
    const std::optional<SightLines::View> view = lines.view(origin, direction);
    if (!view) continue;
    const Vec3 point = origin + direction * (view->end - 1e-3 * (view->end - view->start));
    ++seen;
    const auto reaches = [&](const Light& light) {
      return std::isinf(lines.free_distance(point, -light.direction));
    };
    if (reaches(scene.lights[0]) || reaches(scene.lights[1])) ++lit;
  }
  return 4 * lit < seen;
}

/// Where a lamp would be in the same room as what the camera sees, if that is shut off from the studio.
std::optional<Vec3> indoor_lamp_place(const SceneDescription& scene, const Transform& to_world) {
  const Camera& camera = scene.camera;
  const SightLines lines(scene);
  const bool eye_within = min(max(camera.eye, lines.bounds().low), lines.bounds().high) == camera.eye;
  if (!eye_within && std::ranges::none_of(scene.materials, &Material::single_sided)) return std::nullopt;
  // From outside, the camera sees into a room only through the back of a wall.
  const std::optional<SightLines::View> ahead = lines.view(camera.eye, camera.look);
  // A narrow gap is no room, but the hull that gives a model its outline.
  const bool through_wall =
      ahead && ahead->start > 0 && ahead->end - ahead->start > 0.05 * length(lines.bounds().size());
  if (!(eye_within || through_wall) || !is_shut_in(scene, lines, to_world)) return std::nullopt;
  if (!ahead) return camera.eye;
  const double depth = ahead->end - ahead->start;
  const Vec3 start = camera.eye + camera.look * (ahead->start + (through_wall ? 0.4 * depth : 0));
  // Towards the key light, so that shapes have shadows, but well short of any wall.
  const Vec3 aside = to_world.vector({studio_rig[0].from.x(), studio_rig[0].from.y(), 0});
  return start + aside * std::min(0.15 * depth, 0.3 * lines.free_distance(start, aside));
}

}  // namespace

void add_studio_lights(SceneDescription& scene) {
  const Camera& camera = scene.camera;
  const Transform to_world = Transform::from_columns(camera.image_right(), camera.image_up(), -camera.look);
  const bool soft = scene.settings.samples >= fewest_samples_for_soft_light;
  scene.lights.clear();
  for (const StudioLight& light : studio_rig) {
    scene.lights.push_back({.type = Light::Type::directional,
                            .name = light.name,
                            .color = Color::all(light.brightness),
                            .direction = -normalized(to_world.vector(light.from)),
                            .angle = soft ? light.angle : 0,
                            .samples = 1});
  }
  if (const std::optional<Vec3> place = indoor_lamp_place(scene, to_world)) {
    const bool paths = scene.settings.integrator == Integrator::path;
    const Color color = Color::all(paths ? indoor_brightness_for_paths : indoor_brightness);
    scene.lights = {{.name = "indoor", .color = color, .position = *place}};
  }
}

std::optional<AmbientOcclusion> studio_occlusion(const SceneDescription& scene) {
  if (scene.settings.samples < fewest_samples_for_soft_light) return std::nullopt;
  const Bounds bounds = tight_bounds(scene.objects);
  if (bounds.empty() || length(bounds.size()) == 0) return std::nullopt;
  return AmbientOcclusion{.samples = 1, .distance = 0.15 * length(bounds.size())};
}

Environment studio_backdrop(Vec3 up_axis, Vec3 look) {
  // From below, a light grey subject would be lost against the bright sky.
  if (dot(look, up_axis) > std::sin(radians(15))) up_axis = -up_axis;
  const Vec3 right = perpendicular(up_axis);
  return {.type = Environment::Type::gradient,
          .zenith = Color::all(0.6F),
          .horizon = Color::all(0.2F),
          .ground = Color::all(0.04F),
          .rotation = Transform::from_columns(right, up_axis, cross(right, up_axis))};
}

}  // namespace glint
