#include "base/fail.hpp"
#include "formats/json/lights.hpp"
#include "formats/json/transforms.hpp"
#include "image/bitmap.hpp"
#include "scene/daylight.hpp"

namespace glint {
namespace {

template <typename T>
std::vector<T> square_of_strip(const std::vector<T>& strip, std::size_t side, std::size_t square) {
  if (strip.empty()) return {};
  const std::size_t row_values = side * 4;
  std::vector<T> values(side * row_values);
  for (std::size_t y = 0; y < side; ++y) {
    std::copy_n(&strip[(y * 6 + square) * row_values], row_values, &values[y * row_values]);
  }
  return values;
}

void read_cube_strip(const Json& file, Assets& assets, Environment& environment) {
  const auto strip = assets.bitmap(file);
  const int side = strip->height;
  if (strip->width != 6 * side) {
    file.fail(fmt::format("a cube map in one file is six squares side by side, but this image is {}x{}",
                          strip->width, strip->height));
  }
  for (std::size_t face = 0; face < 6; ++face) {
    environment.bitmaps[face] =
        std::make_shared<const Bitmap>(Bitmap{.width = side,
                                              .height = side,
                                              .bytes = square_of_strip(strip->bytes, side, face),
                                              .floats = square_of_strip(strip->floats, side, face),
                                              .linear = strip->linear,
                                              .has_alpha = strip->has_alpha});
  }
}

void read_cube_faces(const Json& faces, Assets& assets, Environment& environment) {
  Fields fields(faces);
  auto& bitmaps = environment.bitmaps;
  for (std::size_t face = 0; face < 6; ++face) {
    const Json& file = fields.require(cube_face_names[face]);
    bitmaps[face] = assets.bitmap(file);
    const int side = bitmaps[0]->height;
    if (bitmaps[face]->width != side || bitmaps[face]->height != side) {
      file.fail(fmt::format("the faces must be equal squares, {0}x{0}, but this image is {1}x{2}", side,
                            bitmaps[face]->width, bitmaps[face]->height));
    }
  }
  fields.finish();
}

Vec3 to_sun_position(const Json& value) {
  if (!value.is(Json::Kind::object)) return to_direction(value);
  Fields fields(value);
  SunClock clock{.latitude = to_number(fields.require("latitude"), {-90, 90}), .month = 6, .day = 21};
  fields.read("longitude", clock.longitude, {-180, 180});
  clock.timezone = clock.longitude / 15;
  fields.read("timezone", clock.timezone, {-12, 14});
  fields.read("year", clock.year, {1, 9999});
  fields.read("month", clock.month, {1, 12});
  fields.read("day", clock.day, {1, 31});
  fields.read("hour", clock.hours, {0, 24});
  fields.finish();
  return sun_position(clock);
}

Daylight read_daylight(Fields& fields) {
  using enum Daylight::Below;
  Daylight day{.sun = to_sun_position(fields.require("sun"))};
  fields.read("turbidity", day.turbidity, {1, 10});
  if (const Json* albedo = fields.find("ground")) {
    day.ground = to_color(*albedo);
    require_in_range(*albedo, max_component(day.ground), ranges::unit, "as an albedo, it ");
  }
  if (const Json* up = fields.find("up")) day.up = to_direction(*up);
  fields.read("below", day.below, {{"ground", ground}, {"black", black}, {"horizon", horizon}});
  fields.read("stretch", day.stretch, {1, 2});
  fields.read("sun_angle", day.sun_angle, {0, 90});
  fields.read("sun_strength", day.sun_strength, {0, 1e6});
  fields.read("sky_strength", day.sky_strength, {0, 1e6});
  if (fields.find("samples") != nullptr)
    fields.read("samples", day.samples.emplace(), {1, limits::light_samples});
  return day;
}

void read_equal_area(const Json& file, Assets& assets, Environment& environment) {
  const auto& square = environment.bitmaps[0] = assets.bitmap(file);
  if (square->width != square->height)
    file.fail(
        fmt::format("an equal-area map is a square, but this image is {}x{}", square->width, square->height));
}

void read_summed(const Json& list, Assets& assets, Environment& environment) {
  for (const Json& part : to_list(list)) {
    if (environment.parts.emplace_back(to_environment(part, assets)).type == Environment::Type::sky)
      part.fail("a sky cannot be part of a sum");
  }
}

}  // namespace

Environment to_environment(const Json& value, Assets& assets) {
  if (!value.is(Json::Kind::object)) return {.color = to_color(value)};
  using enum Environment::Type;
  Fields fields(value);
  Environment environment{.type = equirectangular};
  fields.read("type", environment.type,
              {{"color", color},
               {"gradient", gradient},
               {"equirectangular", equirectangular},
               {"cube", cube},
               {"equal_area", equal_area},
               {"sky", sky},
               {"sum", sum}});
  switch (environment.type) {
    case color:
      environment.color = to_color(fields.require("color"));
      assets.refuse_idle(fields.find("rotation"), "on a plain colour");
      break;
    case gradient:
      environment.zenith = to_color(fields.require("zenith"));
      environment.ground = environment.horizon = to_color(fields.require("horizon"));
      fields.read("ground", environment.ground);
      break;
    case equirectangular:
      if (fields.find("type") == nullptr && fields.find("file") == nullptr)
        fields.fail_missing({"type", "file"});
      environment.bitmaps[0] = assets.bitmap(fields.require("file"));
      fields.read("rows_on_poles", environment.rows_on_poles);
      break;
    case equal_area: read_equal_area(fields.require("file"), assets, environment); break;
    case sky: environment.daylight = read_daylight(fields); break;
    case sum: read_summed(fields.require("parts"), assets, environment); break;
    case cube:
      const auto [file, faces] = fields.either("file", "faces");
      if (file == nullptr && faces == nullptr) fields.fail_missing({"file", "faces"});
      file != nullptr ? read_cube_strip(*file, assets, environment)
                      : read_cube_faces(*faces, assets, environment);
  }
  if (const Json* rotation = fields.find("rotation")) {
    environment.rotation = rotation->is(Json::Kind::array)
                               ? to_rotation(*rotation)
                               : Transform::rotation({0, 1, 0}, to_number(*rotation));
  }
  if (environment.bitmaps[0]) {
    bool mirrored = false;
    fields.read("mirrored", mirrored);
    if (mirrored) environment.rotation = environment.rotation * Transform::scaling({-1, 1, 1});
    fields.read("tint", environment.tint);
    fields.read("filter", environment.nearest, {{"bilinear", false}, {"nearest", true}});
  }
  fields.read("strength", environment.strength, {0, 1e12});
  fields.finish();
  return environment;
}

}  // namespace glint
