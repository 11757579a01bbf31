#include "formats/json/lights.hpp"

#include "formats/json/fields.hpp"

namespace glint {
namespace {

void read_point_light(Fields& fields, Light& light) {
  light.position = to_vector(fields.require("position"));
  if (const Json* attenuation = fields.find("attenuation")) {
    light.attenuation = to_vector(*attenuation, ranges::not_negative);
    if (light.attenuation == Vec3{}) attenuation->fail("at least one term must be more than 0");
  }
  fields.read("range", light.range, ranges::positive);
}

void read_spot_light(Fields& fields, Light& light) {
  read_point_light(fields, light);
  light.direction = to_direction(fields.require("direction"));
  fields.read("exponent", light.exponent, {0, 1e9});
  fields.read("cutoff", light.cutoff, {0, 180});
  fields.read("softness", light.softness, {0, light.cutoff});
  if (const Json* ramp = fields.find("ramp"))
    light.squared_ramp = to_choice<bool>(*ramp, {{"smooth", false}, {"squared", true}});
}

void read_area_light(Fields& fields, Light& light) {
  light.position = to_vector(fields.require("corner"));
  const Json& edges = fields.require("edges");
  const auto items = to_list(edges, 2, "two edges, [[x, y, z], [x, y, z]]");
  light.edges = {to_vector(items[0]), to_vector(items[1])};
  if (length(cross(light.edges[0], light.edges[1])) == 0) edges.fail("these edges span no area");
}

}  // namespace

Light to_light(const Json& value, const Assets& assets) {
  using enum Light::Type;
  Fields fields(value);
  Light light{.name = value.pointer()};
  light.type = static_cast<Light::Type>(to_name_index(fields.require("type"), Light::type_names));
  fields.read("name", light.name);
  switch (light.type) {
    case directional:
      light.direction = to_direction(fields.require("direction"));
      fields.read("angle", light.angle, {.min = 0, .max = 180, .excludes_max = true});
      break;
    case point: read_point_light(fields, light); break;
    case spot: read_spot_light(fields, light); break;
    case area: read_area_light(fields, light); break;
    case sphere:
      light.position = to_vector(fields.require("position"));
      light.radius = to_number(fields.require("radius"), ranges::positive);
  }
  if (light.type != point && light.type != spot)
    fields.read("samples", light.samples, {1, limits::light_samples});
  if (light.type == directional && fields.find("angle") == nullptr)
    assets.refuse_idle(fields.find("samples"), R"(without an "angle")");
  if (light.type == area || light.type == sphere) fields.read("visible", light.visible);

  float strength = 1;
  fields.read("color", light.color);
  fields.read("strength", strength, ranges::not_negative);
  require_in_range(value, max_component(light.color) * double{strength}, {}, R"("color" times "strength" )");
  light.color = light.color * strength;
  fields.finish();
  return light;
}

}  // namespace glint
