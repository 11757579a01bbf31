#include "stage/photo_studio.hpp"

#include <array>

#include "image/bitmap.hpp"
#include "stage/framing.hpp"

// In the studio's own space y is up, and the camera stands towards +z.
namespace glint {
namespace {

double smooth_rise(double from, double to, double value) {
  const double t = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

/// A glowing rectangle that faces the subject. All angles are in degrees.
class Softbox {
 public:
  Softbox(View place, double width, double height, Color radiance) : radiance_(radiance) {
    Camera towards_subject;
    aim_camera(towards_subject, place, {0, 1, 0});
    axis_ = -towards_subject.look;
    across_ = towards_subject.image_right() / std::tan(radians(width / 2));
    upwards_ = towards_subject.image_up() / std::tan(radians(height / 2));
  }

  /// Its cloth is brightest in the middle, which gives reflections a gradient.
  Color radiance_from(Vec3 direction) const {
    const double ahead = dot(direction, axis_);
    if (ahead <= 0) return {};
    const double x = std::abs(dot(direction, across_)) / ahead,
                 y = std::abs(dot(direction, upwards_)) / ahead;
    const double within = smooth_rise(1.05, 0.9, x) * smooth_rise(1.05, 0.9, y);
    return radiance_ * static_cast<float>(within * (1 - 0.2 * (x * x + y * y)));
  }

 private:
  Vec3 axis_, across_, upwards_;
  Color radiance_;
};

/// The paper is brightest behind the subject, where glass shows it. It darkens towards the camera and up the
/// walls, which gives matte things their shape, and glass and metal dark outlines.
Color room_radiance(Vec3 direction, Color paper) {
  const double behind = smooth_rise(0.5, -0.6, direction.z());
  const double on_floor = smooth_rise(0.12, -0.2, direction.y());
  const double on_sweep = smooth_rise(-0.35, -0.8, direction.z()) * smooth_rise(0.65, 0.1, direction.y());
  const double of_paper = std::max(on_floor * (0.36 + 0.64 * behind), on_sweep);
  const double of_walls =
      (1 - std::max(on_floor, on_sweep)) * (0.07 + 0.25 * smooth_rise(0, 1, direction.y()));
  return paper * static_cast<float>(of_paper) + Color::all(static_cast<float>(of_walls));
}

bool looks_from_below(const Camera& camera, Vec3 up_axis) {
  return dot(camera.look, up_axis) > std::sin(radians(15));
}

}  // namespace

void set_photo_defaults(RenderSettings& settings) {
  settings.integrator = Integrator::path;
  settings.samples = 32;
  settings.denoise = true;
  settings.display = {.tone_map = ToneMap::neutral};
}

Environment photo_studio(Color backdrop) {
  const std::array softboxes{
      Softbox({-52, 46}, 46, 40, Color{1, 0.98F, 0.95F} * 5.6F),  // The key light.
      Softbox({64, 20}, 22, 48, Color{0.95F, 0.98F, 1} * 1.7F),   // The fill.
      Softbox({170, 70}, 56, 26, Color::all(2.0F)),               // From above, for the contact shadow.
      Softbox({128, 28}, 12, 46, Color::all(3.5F)),               // A rim, which outlines black things.
  };
  Bitmap panorama{.width = 512, .height = 256, .linear = true};
  panorama.floats.reserve(std::size_t{4} * panorama.width * panorama.height);
  for (int y = 0; y < panorama.height; ++y) {
    const double polar = pi * (y + 0.5) / panorama.height, ring = std::sin(polar), height = std::cos(polar);
    for (int x = 0; x < panorama.width; ++x) {
      const double longitude = 2 * pi * (x + 0.5) / panorama.width;
      const Vec3 direction{-ring * std::sin(longitude), height, ring * std::cos(longitude)};
      Color radiance = room_radiance(direction, backdrop);
      for (const Softbox& box : softboxes) radiance += box.radiance_from(direction);
      panorama.floats.insert(panorama.floats.end(), {radiance.x, radiance.y, radiance.z, 1});
    }
  }
  return {.type = Environment::Type::equirectangular,
          .bitmaps = {std::make_shared<const Bitmap>(std::move(panorama))}};
}

Transform studio_rotation(const Camera& camera, Vec3 up_axis) {
  const Vec3 up = looks_from_below(camera, up_axis) ? -up_axis : up_axis;
  const Vec3 level = camera.image_right() - up * dot(camera.image_right(), up);
  const Vec3 right = length(level) > 1e-6 ? normalized(level) : perpendicular(up);
  return Transform::from_columns(right, up, cross(right, up));
}

void add_floor(SceneDescription& scene, std::span<const Object> sweep, Vec3 up_axis) {
  const double lowest = -reach_along(scene, sweep, -up_axis);
  if (!std::isfinite(lowest)) return;
  const Bounds bounds = tight_bounds(scene.objects);
  // A gap too small to see keeps a flat base from fighting with the floor.
  const double height = lowest - (bounds.empty() ? 0 : 1e-4 * length(bounds.size()));
  if (dot(scene.camera.eye, up_axis) <= height) return;
  const Vec3 middle = bounds.empty() ? Vec3{} : bounds.center();
  scene.materials.push_back(
      Material::of("floor", part::Presence{.single_sided = true, .shadow_catcher = true}));
  scene.objects.push_back(
      {.shape = Plane{.point = middle + up_axis * (height - dot(middle, up_axis)), .normal = up_axis},
       .material = static_cast<int>(scene.materials.size() - 1),
       .name = "floor"});
}

void paint_bare_surfaces(std::span<Material> materials, std::optional<Color> color, bool satin) {
  for (Material& material : materials) {
    if (!material.has<part::StandIn>()) continue;
    MaterialDraft painted = material.draft();
    if (color) painted.kd.value = *color;
    if (satin) {
      painted.model = ReflectionModel::ggx;
      painted.ks.value = Color::all(plastic_reflectance);
      painted.roughness.value = 0.35F;
    }
    material = painted;
  }
}

}  // namespace glint
