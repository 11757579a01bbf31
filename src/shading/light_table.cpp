#include "shading/light_table.hpp"

namespace glint {
namespace {

void describe_area(const Light& light, double scale, LightRecord& record) {
  const Vec3 u = light.edges[0] * scale;
  const Vec3 v = light.edges[1] * scale;
  const Vec3 normal = normalized(cross(u, v));
  const double area = std::max(length(cross(u, v)), 1e-30);
  record.direction = normal.as<float>();
  record.edges = {u.as<float>(), v.as<float>()};
  record.duals = {(cross(v, normal) / area).as<float>(), (cross(normal, u) / area).as<float>()};
  record.area = static_cast<float>(area);
}

LightRecord prepare_light(const Light& light, const RenderSpace& space) {
  const std::string name = light.name.empty() ? "a light" : light.name;
  LightRecord record{.type = light.type, .color = light.color, .direction = light.direction.as<float>()};
  if (light.type != Light::Type::directional) record.position = space.point(light.position, name);
  record.attenuation =
      (light.attenuation * Vec3{1, 1 / space.scale, 1 / (space.scale * space.scale)}).as<float>();
  record.exponent = static_cast<float>(light.exponent);
  record.cos_cutoff = light.cutoff >= 180 ? -2 : static_cast<float>(std::cos(radians(light.cutoff)));
  record.cos_full = static_cast<float>(std::cos(radians(std::max(0.0, light.cutoff - light.softness))));
  record.radius = space.distance(light.radius);
  if (light.type == Light::Type::directional)
    record.sun_cap = static_cast<float>(1 - std::cos(radians(light.angle / 2)));
  if (light.type == Light::Type::sphere)
    record.area = static_cast<float>(4 * pi) * record.radius * record.radius;
  if (light.type == Light::Type::area) {
    space.point(light.position + light.edges[0] + light.edges[1], name);
    describe_area(light, space.scale, record);
  }
  record.samples = record.has_surface() || record.sun_cap > 0 ? light.samples : 0;
  record.visible = light.visible && record.has_surface();
  return record;
}

}  // namespace

std::vector<LightRecord> prepare_lights(const std::vector<Light>& lights, const RenderSpace& space) {
  std::vector<LightRecord> records;
  records.reserve(lights.size());
  for (const Light& light : lights) records.push_back(prepare_light(light, space));
  return records;
}

EnvironmentRecord prepare_environment(const Environment& environment) {
  EnvironmentRecord record{environment, FloatTransform(environment.rotation.inverse()), {}};
  for (const auto& bitmap : environment.bitmaps) {
    if (bitmap) record.images.emplace_back(bitmap, true, false);
  }
  return record;
}

}  // namespace glint
