#include "base/fail.hpp"
#include "base/srgb.hpp"
#include "formats/pbrt/context.hpp"
#include "image/bitmap.hpp"
#include "scene/keyframes.hpp"

namespace glint::pbrt {
namespace {

/// The parameter of this name, times the light's scale and the film's.
Vec3 scaled_light(Context& context, const Statement& light, std::string_view name) {
  const Parameter* given = light.find(name, type::color);
  light.ignore({"samples", "nsamples"});
  const Color scale = context.color(light, "scale", Color::all(1));
  return (given != nullptr ? context.emission(*given).as<double>() : Vec3::all(1)) * scale.as<double>() *
         context.film_gain * light.number("scale", 1, ranges::not_negative);
}

/// What makes a light that sends `own` send the amount that the parameter asks for, if any.
double factor_for(const Statement& light, std::string_view name, double own) {
  const double wanted = light.number(name, -1);
  return wanted > 0 && own > 0 ? wanted / own : 1;
}

std::shared_ptr<const Bitmap> picture_of(Context& context, const Statement& light) {
  const Parameter* name = light.find(context.is_version_3 ? "mapname" : "filename", type::string);
  return name != nullptr && !name->word().empty() ? context.image(*name, true) : nullptr;
}

/// The mean of the texels' luminance, each times weight(x, y) for its place from -1 to 1.
double weighted_luminance(const Bitmap& bitmap, const std::function<double(double, double)>& weight) {
  double sum = 0;
  for (std::size_t y = 0, i = 0; y < static_cast<std::size_t>(bitmap.height); ++y) {
    for (int x = 0; x < bitmap.width; ++x, i += 4) {
      Color texel;
      for (int c = 0; c < 3; ++c) {
        const double stored = bitmap.bytes.empty() ? bitmap.floats[i + c] : bitmap.bytes[i + c] / 255.0;
        texel[c] = tamed(bitmap.linear ? stored : srgb_to_linear(stored));
      }
      sum += spectra::luminance(texel) *
             weight((2.0 * x + 1) / bitmap.width - 1, (2.0 * static_cast<double>(y) + 1) / bitmap.height - 1);
    }
  }
  return sum / bitmap.width / bitmap.height;
}

double mean_luminance(const Bitmap& bitmap) {
  return weighted_luminance(bitmap, [](double /*x*/, double /*y*/) { return 1.0; });
}

bool has_power(const Statement& light) { return light.number("power", -1) > 0; }

void add_sky(Context& context, const Statement& light, const Transform& transform) {
  Environment sky;
  const Vec3 color = scaled_light(context, light, "L");
  sky.bitmaps[0] = picture_of(context, light);
  if (!sky.bitmaps[0]) {
    sky.color = tamed_color(color * factor_for(light, "illuminance", pi));
  } else if (context.is_version_3) {
    sky.type = Environment::Type::equirectangular;
    sky.rotation.linear = (transform * Transform::from_columns({0, -1, 0}, {0, 0, 1}, {1, 0, 0})).linear;
    sky.tint = tamed_color(color);
  } else {
    const Bitmap& map = *sky.bitmaps[0];
    if (map.width != map.height)
      light.place.fail("the image of an infinite light must be a square of equal areas, as imgtool makes");
    sky.type = Environment::Type::equal_area;
    sky.nearest = true;
    sky.rotation.linear = transform.linear;
    const auto cosine = [](double x, double y) {
      return std::max(1 - std::pow(std::abs(x) + std::abs(y), 2), 0.0);
    };
    // pbrt takes the whole square for 2 pi.
    const double own = light.number("illuminance", -1) > 0 ? 2 * pi * weighted_luminance(map, cosine) : 0;
    sky.tint = tamed_color(color * factor_for(light, "illuminance", own));
  }
  context.scene.environment.add(std::move(sky));
}

Vec3 direction_between(const Statement& light, const Transform& transform) {
  Vec3 direction = normalized(transform.vector(light.triple("to", {0, 0, 1}) - light.triple("from", {})));
  if (direction == Vec3()) light.place.fail(R"("from" and "to" are the same point)");
  return direction;
}

/// Returns the light's power at an intensity of 1.
double set_cone(const Context& context, const Statement& given, const Transform& transform, Light& light) {
  light.type = Light::Type::spot;
  light.direction = direction_between(given, transform);
  light.cutoff = std::clamp(given.number("coneangle", 30), 0.0, 180.0);
  light.softness = std::clamp(given.number("conedeltaangle", 5), 0.0, light.cutoff);
  light.ramp = context.is_version_3 ? Light::Ramp::quartic : Light::Ramp::smooth;
  return pi * (2 - std::cos(radians(light.cutoff)) - std::cos(radians(light.cutoff - light.softness)));
}

/// The same for a goniometric light or a projector.
double set_pattern(Context& context, const Statement& given, const Transform& transform, Light& light) {
  const bool old = context.is_version_3, is_slide = given.kind() == "projection";
  const Vec3 x = transform.column(0), y = transform.column(1), z = transform.column(2);
  Texture texture{.bitmap = picture_of(context, given),
                  .filter = old ? Texture::Filter::bilinear : Texture::Filter::nearest,
                  .wrap_u = is_slide ? Texture::Wrap::clamp : Texture::Wrap::repeat,
                  .wrap_v = Texture::Wrap::clamp};
  if (!texture.bitmap && !is_slide) return 4 * pi;
  if (!texture.bitmap) texture = {.pattern = Texture::Pattern::gradient, .low = Color::all(1)};
  LightImage& image =
      light.image.emplace(LightImage{.texture = static_cast<int>(context.scene.textures.size())});
  context.scene.textures.push_back(texture);
  if (!is_slide) {
    image.shape = old ? LightImage::Shape::equirectangular : LightImage::Shape::equal_area;
    old ? light.orient(-z, y, -x) : light.orient(x, -z, y);
    return has_power(given) ? 4 * pi * mean_luminance(*texture.bitmap) : 0;
  }
  const double shape =
      texture.bitmap ? static_cast<double>(texture.bitmap->width) / texture.bitmap->height : 1;
  const double slope = std::tan(radians(given.number("fov", old ? 45 : 90, {1e-3, 179.9})) / 2);
  image.half_width = slope * std::max(shape, 1.0);
  image.half_height = slope * std::max(1 / shape, 1.0);
  light.orient(x, old ? -y : y, z);
  if (!has_power(given) || !texture.bitmap) return 0;
  return 4 * image.half_width * image.half_height *
         weighted_luminance(*texture.bitmap, [&](double u, double v) {
           return std::pow(length(Vec3{u * image.half_width, v * image.half_height, 1}), -3);
         });
}

}  // namespace

void add_light(Context& context, const Statement& statement, const Transform& transform) {
  const std::string_view kind = statement.kind();
  if (!is_usable(transform)) statement.place.fail("the transform of this light is flat, or out of range");
  if (kind == "infinite" || kind == "exinfinite") return add_sky(context, statement, transform);
  Light light{.name = fmt::format("{} at line {}", kind, statement.place.line)};
  Vec3 color;
  if (kind == "distant") {
    light.type = Light::Type::directional;
    light.direction = direction_between(statement, transform);
    color = scaled_light(context, statement, "L") * factor_for(statement, "illuminance", 1);
  } else {
    const bool has_pattern = kind == "goniometric" || kind == "projection";
    if (!has_pattern && kind != "point" && kind != "spot")
      return context.warn(statement.place, fmt::format("the light {} is left out", quoted_word(kind)));
    light.attenuation = {0, 0, 1};
    light.position = transform.point(has_pattern ? Vec3() : statement.triple("from", {}));
    if (!is_valid_position(light.position)) statement.place.fail(invalid_position);
    const double power = has_pattern      ? set_pattern(context, statement, transform, light)
                         : kind == "spot" ? set_cone(context, statement, transform, light)
                                          : 4 * pi;
    color = scaled_light(context, statement, "I") * factor_for(statement, "power", power);
  }
  // glint's colour is that of a white surface which faces the light.
  light.color = min(color / pi, Vec3::all(limits::coordinate)).as<float>();
  context.scene.lights.push_back(std::move(light));
}

MaterialDraft with_area_light(Context& context, const Statement& light, double area, MaterialDraft material) {
  if (light.kind() != "diffuse" && light.kind() != "area") {
    context.warn(light.place, fmt::format("the area light {} is left out", quoted_word(light.kind())));
    return material;
  }
  const bool is_two_sided = light.boolean("twosided", false);
  double power = pi * area * (is_two_sided ? 2 : 1);
  Tint radiance;
  if (auto bitmap = picture_of(context, light)) {
    if (has_power(light)) power *= mean_luminance(*bitmap);
    radiance.texture = static_cast<int>(context.scene.textures.size());
    context.scene.textures.push_back({.bitmap = std::move(bitmap),
                                      .filter = Texture::Filter::bilinear,
                                      .wrap_u = Texture::Wrap::clamp,
                                      .wrap_v = Texture::Wrap::clamp});
    context.dependence.uv = true;
  }
  radiance.value = tamed_color(scaled_light(context, light, "L") * factor_for(light, "power", power));
  context.warn_of_unread(light);
  return foreign::glowing(std::move(material), radiance, is_two_sided);
}

}  // namespace glint::pbrt
