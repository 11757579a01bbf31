#include "base/fail.hpp"
#include "formats/json/lights.hpp"
#include "formats/json/transforms.hpp"
#include "image/bitmap.hpp"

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

}  // namespace

Environment to_environment(const Json& value, Assets& assets) {
  if (!value.is(Json::Kind::object)) return {.color = to_color(value)};
  using enum Environment::Type;
  Fields fields(value);
  Environment environment{.type = equirectangular};
  fields.read(
      "type", environment.type,
      {{"color", color}, {"gradient", gradient}, {"equirectangular", equirectangular}, {"cube", cube}});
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
      break;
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
  fields.read("strength", environment.strength, {0, 1e12});
  fields.finish();
  return environment;
}

}  // namespace glint
