#include "formats/json/lights.hpp"

#include "formats/json/fields.hpp"
#include "formats/json/textures.hpp"
#include "image/bitmap.hpp"
#include "scene/photometry.hpp"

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
  // A measured beam has its own edge.
  if (fields.find("ies") != nullptr) light.cutoff = 180;
  fields.read("cutoff", light.cutoff, {0, 180});
  fields.read("softness", light.softness, {0, light.cutoff});
  using enum Light::Ramp;
  fields.read("ramp", light.ramp,
              {{"smooth", smooth}, {"squared", squared}, {"quartic", quartic}, {"linear", linear}});
}

/// `aspect` is the image's own. With no `fov`, a slide just fills a spot's cone.
void read_slide(Fields& fields, const Light& light, double aspect, LightImage& image) {
  double fov = 40;
  fields.read("fov", fov, {.min = 0, .max = 180, .excludes_min = true, .excludes_max = true});
  fields.read("aspect", aspect, {1e-6, 1e6});
  fields.read("even", image.even);
  const bool fills_cone =
      light.type == Light::Type::spot && light.cutoff < 90 && fields.find("fov") == nullptr;
  image.half_height =
      fills_cone ? std::tan(radians(light.cutoff)) / std::min(aspect, 1.0) : std::tan(radians(fov / 2));
  image.half_height = std::max(image.half_height, 1e-12);
  image.half_width = image.half_height * aspect;
}

/// Returns the texture's strength.
double read_light_image(Fields& fields, Assets& assets, std::vector<Texture>& textures, Light& light) {
  using enum LightImage::Shape;
  const Json& value = fields.require("image");
  Textured<Color> read{Color::all(1), static_cast<int>(textures.size())};
  if (value.is(Json::Kind::object)) {
    read = TextureReader(textures, assets).color(value);
  } else {
    textures.push_back({.bitmap = assets.bitmap(value)});
  }
  LightImage& image = light.image.emplace(LightImage{.texture = read.texture});
  fields.read("image_shape", image.shape,
              {{"slide", slide}, {"equirectangular", equirectangular}, {"equal_area", equal_area}});
  Texture& texture = textures[image.texture];
  texture.projection = Texture::Projection::uv;
  if (texture.filter == Texture::Filter::mipmap) texture.filter = Texture::Filter::bilinear;
  // Or each edge would show a trace of the opposite one.
  if (texture.transform == Transform{} && value.member("wrap") == nullptr) {
    texture.wrap_v = Texture::Wrap::clamp;
    if (image.shape != equirectangular) texture.wrap_u = Texture::Wrap::clamp;
  }
  if (image.shape == slide) {
    const Bitmap* bitmap = texture.bitmap.get();
    read_slide(fields, light, bitmap != nullptr ? static_cast<double>(bitmap->width) / bitmap->height : 1,
               image);
  }
  return read.value.x;
}

/// Returns what they multiply the light's strength by.
double read_light_patterns(Fields& fields, Assets& assets, std::vector<Texture>& textures, Light& light) {
  double gain = fields.find("image") != nullptr ? read_light_image(fields, assets, textures, light) : 1;
  if (!light.image) assets.refuse_idle(fields.find("image_shape"), R"(without an "image")");
  if (!light.image || light.image->shape != LightImage::Shape::slide) {
    for (const char* key : {"fov", "aspect", "even"})
      assets.refuse_idle(fields.find(key), R"(without an "image" that is a slide)");
  }
  if (const Json* ies = fields.find("ies")) {
    light.photometry = assets.photometry(*ies);
    bool in_candelas = false;
    fields.read("candelas", in_candelas);
    // A white surface under E lux has a luminance of E / pi.
    if (in_candelas) gain *= light.photometry->peak / pi;
    if (in_candelas && fields.find("attenuation") == nullptr) light.attenuation = {0, 0, 1};
  } else {
    assets.refuse_idle(fields.find("candelas"), R"(without "ies")");
  }
  if (!light.photometry && !light.image) {
    for (const char* key : {"up", "mirrored"})
      assets.refuse_idle(fields.find(key), R"(without "ies" or an "image")");
    if (light.type == Light::Type::point)
      assets.refuse_idle(fields.find("direction"), R"(on a point without "ies" or an "image")");
    return gain;
  }
  if (const Json* direction = fields.find("direction")) light.direction = to_direction(*direction);
  if (const Json* up = fields.find("up")) {
    light.up = to_direction(*up);
    if (length(cross(light.up, light.direction)) < 1e-6)
      up->fail(R"(this is parallel to the light's "direction")");
  }
  fields.read("mirrored", light.mirrored);
  return gain;
}

void read_area_light(Fields& fields, Light& light) {
  light.position = to_vector(fields.require("corner"));
  const Json& edges = fields.require("edges");
  const auto items = to_list(edges, 2, "two edges, [[x, y, z], [x, y, z]]");
  light.edges = {to_vector(items[0]), to_vector(items[1])};
  if (length(cross(light.edges[0], light.edges[1])) == 0) edges.fail("these edges span no area");
}

}  // namespace

Light to_light(const Json& value, Assets& assets, std::vector<Texture>& textures) {
  using enum Light::Type;
  Fields fields(value);
  Light light{.name = value.pointer()};
  const auto names = std::span(Light::type_names).first(static_cast<std::size_t>(sky));
  light.type = static_cast<Light::Type>(to_name_index(fields.require("type"), names));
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
      break;
    case sky: break;
  }
  double gain = 1;
  if (light.type == point || light.type == spot) {
    gain = read_light_patterns(fields, assets, textures, light);
  } else {
    fields.read("samples", light.samples, {1, limits::light_samples});
  }
  if (light.type == directional && fields.find("angle") == nullptr)
    assets.refuse_idle(fields.find("samples"), R"(without an "angle")");
  if (light.type == area || light.type == sphere) fields.read("visible", light.visible);

  float strength = 1;
  fields.read("color", light.color);
  fields.read("strength", strength, ranges::not_negative);
  require_in_range(value, max_component(light.color) * double{strength} * gain, {},
                   R"("color" times "strength" )");
  light.color = light.color * strength * static_cast<float>(gain);
  fields.finish();
  return light;
}

}  // namespace glint
