#include "formats/models/gltf/lights.hpp"

#include "base/limits.hpp"
#include "formats/models/gltf/document.hpp"

namespace glint {
namespace {

Vec3 gltf_forward(const GltfDocument& document, const Transform& to_world, std::string_view place) {
  const Vec3 forward = normalized(-to_world.column(2));
  if (!is_finite(forward) || !is_valid_position(to_world.offset) || !is_valid_position(to_world.column(1))) {
    document.refuse(place, "its transform is not finite, or is too large");
  }
  return forward == Vec3{} ? Vec3{0, 0, -1} : forward;
}

}  // namespace

Camera read_gltf_camera(const GltfDocument& document, int index, const Transform& to_world,
                        std::string_view place) {
  const GltfValue source = document.item(document["cameras"], index, "camera", place);
  Camera camera;
  camera.eye = to_world.offset;
  camera.look = gltf_forward(document, to_world, place);
  if (const Vec3 up = normalized(to_world.column(1)); up != Vec3{}) camera.up = up;
  const std::string_view type = source["type"].text();
  const GltfValue lens = source[type];
  camera.near = std::max(lens["znear"].number(0), 0.0);
  if (const double far = lens["zfar"].number(0); far > camera.near) camera.far = far;
  const std::string here = fmt::format("/cameras/{}", index);
  if (type == "orthographic") {
    camera.type = Camera::Type::orthographic;
    camera.window_height = 2 * std::abs(lens["ymag"].number(0));
    if (camera.window_height == 0 || !is_valid_position(Vec3::all(camera.window_height)))
      document.refuse(here, "ymag is zero, or too large");
  } else if (type == "perspective") {
    const double fov = lens["yfov"].number(0);
    if (fov <= 0 || fov >= pi) document.refuse(here, "yfov must be between 0 and pi");
    camera.window_height = 2 * std::tan(fov / 2);
  } else {
    document.refuse(here, "it has the unknown type " + quoted_word(type));
  }
  return camera;
}

Light read_gltf_light(const GltfDocument& document, int index, const Transform& to_world,
                      std::string_view place) {
  const GltfValue source =
      document.item(document["extensions"]["KHR_lights_punctual"]["lights"], index, "light", place);
  const std::string_view type = source["type"].text();
  Light light;
  light.name = source["name"].text();
  // A white surface under E lux has a luminance of E / pi, and we call 1 white.
  light.color = tamed_color(source["color"].vector(Vec3::all(1)) * (source["intensity"].number(1) / pi));
  light.position = to_world.offset;
  light.direction = gltf_forward(document, to_world, place);
  if (type == "directional") {
    light.type = Light::Type::directional;
    return light;
  }
  light.attenuation = {0, 0, 1};
  light.range = std::clamp(source["range"].number(0), 0.0, limits::coordinate);
  if (type == "spot") {
    light.type = Light::Type::spot;
    light.ramp = Light::Ramp::squared;
    light.cutoff = std::clamp(source["spot"]["outerConeAngle"].number(pi / 4) * 180 / pi, 0.0, 90.0);
    light.softness =
        std::clamp(light.cutoff - source["spot"]["innerConeAngle"].number(0) * 180 / pi, 0.0, light.cutoff);
  } else if (type != "point") {
    document.refuse(place, "its light has the unknown type " + quoted_word(type));
  }
  return light;
}

std::optional<double> gltf_camera_aspect(const GltfDocument& document, int index) {
  const GltfValue camera = document["cameras"].at(index), window = camera["orthographic"];
  const double aspect = camera["type"].text() == "perspective"
                            ? camera["perspective"]["aspectRatio"].number(0)
                            : std::abs(window["xmag"].number(0) / window["ymag"].number(1));
  return aspect >= 0.1 && aspect <= 100 ? std::optional(aspect) : std::nullopt;
}

void expose_gltf_lights(Model& model, const Bounds& bounds) {
  constexpr double burnt_out = 8, dark = 1 / burnt_out;  // Times white.
  if (bounds.empty()) return;
  // A lamp within the model lights walls that are some way off.
  const double within = length(bounds.size()) / 4;
  double middle = 0, peak = 0;  // How bright the model is on the whole, and where it is nearest to each lamp.
  for (const Light& light : model.lights) {
    const auto at = [&](double distance) {
      if (light.type == Light::Type::directional) return double{max_component(light.color)};
      return distance > 0 ? max_component(light.color) / (distance * distance) : 0;
    };
    middle += at(std::max(length(light.position - bounds.center()), within));
    double nearest = length(light.position - min(max(light.position, bounds.low), bounds.high));
    // A camera near the lamp sees what is near it, however far the ground reaches.
    const double from_camera = model.camera ? length(light.position - model.camera->eye) : 0;
    if (nearest == 0) nearest = from_camera > 0 ? std::min(within, from_camera / 2) : within;
    if (light.range == 0 || nearest < light.range) peak += at(nearest);
  }
  const double level = middle > burnt_out ? middle : peak > 0 && peak < dark ? peak : 1;
  for (Light& light : model.lights) light.color = tamed_color(light.color.as<double>() / level);
}

}  // namespace glint
