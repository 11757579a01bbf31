#include <numbers>

#include "base/fail.hpp"
#include "formats/mitsuba/reading.hpp"
#include "image/bitmap.hpp"
#include "scene/daylight.hpp"

namespace glint::mitsuba {
namespace {

/// A light of colour 1 makes a white surface that faces it 1, which takes an irradiance of pi.
Color light_color(Reading& reading, const Element& emitter, std::string_view key) {
  return plain_color(reading, emitter, key, Color::all(1), Quantity::emission) *
         std::numbers::inv_pi_v<float>;
}

Vec3 unit_direction(const Element& emitter, std::string_view key, Vec3 fallback) {
  Vec3 direction = normalized(emitter.vector(key, fallback));
  if (direction == Vec3()) emitter.fail(emitter.description() + " has no direction");
  return direction;
}

/// Multiplies the light's colour by the tint, and returns a texture even if that has none.
int slide_of(Reading& reading, const Tint& picture, Light& light) {
  light.color = light.color * picture.value;
  if (picture.texture != no_texture) return picture.texture;
  reading.scene.textures.push_back({.pattern = Texture::Pattern::gradient, .low = Color::all(1)});
  return static_cast<int>(reading.scene.textures.size()) - 1;
}

void read_spot(Reading& reading, const Element& spot, Light& light) {
  const Transform frame = spot.frame();
  light.type = Light::Type::spot;
  light.color = light_color(reading, spot, "intensity");
  light.cutoff = spot.number("cutoff_angle", 20, {0, 180});
  light.softness = std::max(light.cutoff - spot.number("beam_width", 0.75 * light.cutoff), 0.0);
  light.ramp = Light::Ramp::linear;
  light.orient(frame.column(0), -frame.column(1), frame.column(2));
  const Tint picture = tint(reading, spot, "texture", 1, Quantity::emission);
  if (picture.texture == no_texture) {
    light.color = light.color * picture.value;
    return;
  }
  if (!(light.cutoff > 1e-6 && light.cutoff < 90))
    spot.fail("with a texture, \"cutoff_angle\" must be between 0 and 90");
  const double half = std::tan(radians(light.cutoff));
  light.image = {.texture = slide_of(reading, picture, light), .half_width = half, .half_height = half};
}

void read_projector(Reading& reading, const Element& projector, Light& light) {
  const Transform frame = projector.frame();
  light.color = Color::all(tamed(projector.number("scale", 1)));
  light.orient(-frame.column(0), frame.column(1), frame.column(2));
  const int texture = slide_of(reading, tint(reading, projector, "irradiance", 1, Quantity::emission), light);
  Model none;
  reading.images.decode(none);
  const std::shared_ptr<const Bitmap>& bitmap = reading.scene.textures[texture].bitmap;
  const int width = bitmap ? bitmap->width : 1, height = bitmap ? bitmap->height : 1;
  const auto [axis, window] = window_of(projector);
  const double half_texel = window / 2 / Camera{.fov_axis = axis}.window_rows(width, height);
  light.image = {
      .texture = texture, .half_width = half_texel * width, .half_height = half_texel * height, .even = true};
}

Environment environment_map(Reading& reading, const Element& map) {
  Environment environment{.type = Environment::Type::equirectangular,
                          .bitmaps = {named_bitmap(reading, map)}};
  environment.rotation = map.frame() * Transform::rotation({0, 1, 0}, 180);
  environment.rotation.offset = {};
  environment.strength = tamed(map.number("scale", 1));
  environment.rows_on_poles = !map.is_legacy;
  map.ignore({"mis_compensation", "cache"});
  return environment.bitmaps[0] ? environment : Environment{.color = Color::all(environment.strength / 2)};
}

Vec3 sun_by_the_clock(const Element& sky) {
  const double hours = sky.number("hour", 15, {0, 24}) + sky.number("minute", 0, {0, 60}) / 60 +
                       sky.number("second", 0, {0, 60}) / 3600;
  return sun_position({.latitude = sky.number("latitude", 35.6894, {-90, 90}),
                       .longitude = sky.number("longitude", 139.6917, {-360, 360}),
                       .timezone = sky.number("timezone", 9, {-24, 24}),
                       .year = sky.integer("year", 2010, {1, 9999}),
                       .month = sky.integer("month", 7, {1, 12}),
                       .day = sky.integer("day", 10, {1, 31}),
                       .hours = hours});
}

/// "sunsky", "sky" or "sun". Version 3 has z up, and the earlier ones y.
Environment daylight_of(Reading& reading, const Element& sky) {
  constexpr double lumens_a_watt = 683, area_of_y = 106.857;  // Mitsuba's 1 is 1 W/(m^2 sr nm).
  Environment environment{.type = Environment::Type::sky, .rotation = sky.frame()};
  environment.rotation.offset = {};
  environment.strength = static_cast<float>(Daylight::unit_luminance / (lumens_a_watt * area_of_y));
  Daylight& day = environment.daylight;
  day.up = sky.is_legacy ? Vec3{0, 1, 0} : Vec3{0, 0, 1};
  if (sky.find("sun_direction") != nullptr) {
    day.sun = normalized(environment.rotation.inverse().vector(unit_direction(sky, "sun_direction", {})));
  } else {
    const Vec3 sun = sun_by_the_clock(sky);
    day.sun = sky.is_legacy ? sun : Vec3{-sun.z(), sun.x(), sun.y()};
  }
  day.turbidity = sky.number("turbidity", 3, {1, 10});
  day.ground =
      min(plain_color(reading, sky, "albedo", Color::all(sky.is_legacy ? 0.2F : 0.3F), Quantity::reflectance),
          Color::all(1));
  day.below = sky.boolean("extend", false) ? Daylight::Below::horizon : Daylight::Below::black;
  day.stretch = sky.number("stretch", 1, {1, 2});
  day.sun_angle =
      sky.number("sun_aperture", day.sun_angle * sky.number("sun_radius_scale", 1, {0, 300}), {0, 170});
  const double scale = sky.number("scale", 1);
  day.sun_strength = sky.type() == "sky" ? 0 : tamed(sky.number("sun_scale", scale));
  day.sky_strength = sky.type() == "sun" ? 0 : tamed(sky.number("sky_scale", scale));
  sky.ignore({"resolution"});
  if (!sky.is_legacy) reading.warn(sky, "Hosek and Wilkie's sun is approximated by Preetham's");
  return environment;
}

void add_environment(Reading& reading, const Element& emitter, Environment added) {
  Environment& environment = reading.scene.environment;
  const bool was_sky = environment.type == Environment::Type::sky,
             is_sky = added.type == Environment::Type::sky;
  if (environment.type == Environment::Type::color && environment.color == Color()) {
    environment = std::move(added);
  } else if (!was_sky && !is_sky) {
    environment.add(std::move(added));
  } else if (was_sky && is_sky && environment.daylight.sun == added.daylight.sun) {
    // A "sun" and a "sky".
    if (added.daylight.sky_strength > 0) std::swap(environment, added);
    if (added.daylight.sun_strength > 0) environment.daylight.sun_angle = added.daylight.sun_angle;
    environment.daylight.sun_strength += added.daylight.sun_strength;
    environment.daylight.sky_strength += added.daylight.sky_strength;
  } else {
    reading.warn(emitter, emitter.description() + " is left out, as a sky cannot have another background");
  }
}

}  // namespace

void read_emitter(Reading& reading, const Element& emitter) {
  const std::string& type = emitter.type();
  if (type == "area") return;  // It counts where a shape refers to it.
  emitter.ignore({"sampling_weight"});
  if (type == "constant") {
    return add_environment(
        reading, emitter,
        {.color = plain_color(reading, emitter, "radiance", Color::all(1), Quantity::emission)});
  }
  if (type == "envmap") return add_environment(reading, emitter, environment_map(reading, emitter));
  if (type == "sunsky" || type == "sky" || type == "sun")
    return add_environment(reading, emitter, daylight_of(reading, emitter));

  const std::string* id = emitter.find_attribute("id");
  Light light{
      .name = id != nullptr ? *id : "", .position = emitter.transform().offset, .attenuation = {0, 0, 1}};
  if (type == "point") {
    light.position = emitter.vector("position", light.position);
    light.color = light_color(reading, emitter, "intensity");
  } else if (type == "directional") {
    light = {.type = Light::Type::directional,
             .name = light.name,
             .color = light_color(reading, emitter, "irradiance"),
             .direction = unit_direction(emitter, "direction", emitter.transform().column(2))};
  } else if (type == "spot") {
    read_spot(reading, emitter, light);
  } else if (type == "projector") {
    read_projector(reading, emitter, light);
  } else {
    return reading.leave_out(emitter);
  }
  reading.scene.lights.push_back(std::move(light));
}

}  // namespace glint::mitsuba
