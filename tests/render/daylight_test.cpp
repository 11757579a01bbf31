#include "scene/daylight.hpp"

#include "render/rendering.hpp"

namespace glint::testing {
namespace {

std::string under_sky(const Vec3& sun, const std::string& keys = "", const std::string& objects = "") {
  return fmt::format(R"("background": {{"type": "sky", "sun": {}{}}}, "objects": [{}])", json(sun), keys,
                     objects);
}

double luminance_of(const Vec3& color) { return dot(color, {0.2126, 0.7152, 0.0722}); }

const Settings by_many_paths{"/render/integrator=path", "/render/samples=1024"};

/// The light on a level white surface, summed over a panorama.
Vec3 level_light_in_panorama(const std::string& members) {
  const Image map =
      rendered(members, {R"(/camera={"type": "equirectangular", "eye": [0, 0, 0], "look": [0, 0, -1]})",
                         R"(/render={"width": 128, "height": 64, "samples": 1})"});
  Vec3 total;
  for (int y = 0; y < 32; ++y) {
    for (int x = 0; x < 128; ++x)
      total += pixel_of(map, x, y) * (std::sin(2 * pi * (y + 0.5) / 64) * pi / (128 * 64));
  }
  return total;
}

}  // namespace

TEST_CASE("daylight: a floor gets the light that the camera sees in the sky, under both integrators") {
  const Vec3 sun = tilted(GENERATE(20, 80), 30);
  const Vec3 expected = level_light_in_panorama(under_sky(sun, R"(, "sun_strength": 0)"));
  const std::string scene = under_sky(sun, R"(, "sun_strength": 0)", floor_of(R"("kd": 1)"));
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, {"/render/samples=256"}) == Near{expected, 0.01});
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, by_many_paths) == Near{expected, 0.02});
}

TEST_CASE("daylight: the ground is what a floor of its albedo shows, and a closed room is dark") {
  const Vec3 sun = tilted(50, 100);
  const Vec3 ground = seen(under_sky(sun), {0, 1, 0}, {1, -1, 0});
  const std::string floor = under_sky(sun, "", floor_of(R"("kd": 0.3)"));
  CHECK(seen(floor, {0, 1, 0}, {0, -1, 0}, {"/render/samples=64"}) == Near{ground, 0.01});
  CHECK(seen(floor, {0, 1, 0}, {0, -1, 0}, by_many_paths) == Near{ground, 0.01});
  CHECK(seen(under_sky(sun, "", R"({"type": "sphere", "center": [0, 0, 0], "radius": 3})"), {}, {0, -1, 0}) ==
        Vec3{});
}

TEST_CASE("daylight: it has the measured brightness and colours of a clear day") {
  const auto sunlight = [](double polar, double turbidity) {
    return SkyModel({.daylight = {.sun = tilted(polar), .turbidity = turbidity}}).sunlight.as<double>();
  };
  // About 128,000 lux arrive from space.
  const double lux = luminance_of(sunlight(30, 2)) * pi * Daylight::unit_luminance;
  CHECK((lux > 85'000 && lux < 110'000));
  CHECK(sunlight(30, 8).y() < sunlight(30, 2).y());
  CHECK(sunlight(87, 3).x() > 4 * sunlight(87, 3).z());
  const Vec3 zenith = seen(under_sky(tilted(50)), {}, {0, 1, 0});
  CHECK(zenith.z() > 2 * zenith.x());
  CHECK((luminance_of(zenith) * Daylight::unit_luminance > 2000 &&
         luminance_of(zenith) * Daylight::unit_luminance < 7000));
  CHECK(seen(under_sky(tilted(50)), {}, tilted(45)).y() >
        2 * seen(under_sky(tilted(50)), {}, tilted(45, 180)).y());
}

TEST_CASE("daylight: the disc holds the sun's light, seen straight and in a mirror") {
  const Settings integrator{GENERATE("/render/integrator=whitted", "/render/integrator=path")};
  const Vec3 sun = tilted(40);
  const std::string keys = R"(, "sky_strength": 0, "sun_angle": 4)";
  const Vec3 lit =
      seen(under_sky(sun, keys, floor_of(R"("kd": 1)")), {0, 1, 0}, {0, -1, 0}, {"/render/samples=64"});
  const Vec3 radiance = lit / (sun.y() * std::pow(std::sin(radians(2)), 2));
  CHECK(seen(under_sky(sun, keys), {}, tilted(41.9), integrator) == Near{radiance, 0.002});
  CHECK(seen(under_sky(sun, keys), {}, tilted(42.1), integrator) == Vec3{});
  CHECK(seen(under_sky(sun, keys, floor_of(R"("kd": 0, "km": 1)")), {0, 1, 0}, tilted(140), integrator) ==
        Near{radiance, 0.002});
}

TEST_CASE("daylight: the sun comes through solid glass, by photons or by paths") {
  const bool by_photons = GENERATE(true, false);
  const std::string keys = fmt::format(R"(, "sky_strength": 0, "sun_angle": {})", by_photons ? 0.5 : 40);
  const std::string floor = floor_of(R"("kd": 1)");
  const std::string slab = R"(, {"type": "box", "min": [-1, 1, -1], "max": [1, 1.1, 1],
      "material": {"kd": 0, "kt": 1, "ior": 1.5, "fresnel": false}})";
  const Vec3 open = seen(under_sky({0, 1, 0}, keys, floor), {0, 0.5, 0}, {0, -1, 0}, by_many_paths);
  CHECK(seen(under_sky({0, 1, 0}, keys, floor + slab), {0, 0.5, 0}, {0, -1, 0},
             {"/render/integrator=path", "/render/samples=2048",
              by_photons ? "/render/photons=20000" : "/render/caustics=paths"}) == Near{open, 0.1});
}

TEST_CASE("daylight: haze scatters the sky's light under Whitted too") {
  const std::string scene = under_sky(
      tilted(60), R"(, "sun_strength": 0, "below": "black")",
      R"({"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"kd": 0, "kt": 1, "ior": 1, "scattering": 0.02}})");
  CHECK(seen(scene, {0, 3, 0}, {0, -1, 0}, {"/render/samples=64"}) ==
        Near{seen(scene, {0, 3, 0}, {0, -1, 0}, {"/render/integrator=path", "/render/samples=16384"}), 0.12});
}

TEST_CASE("daylight: it turns as a whole, stretches, and fades after sunset") {
  const Vec3 sun = tilted(70, 20), way = tilted(35, 160), plain = seen(under_sky(sun), {}, way);
  const Transform turn = Transform::rotation({1, 0, 0}, 90);
  CHECK(seen(under_sky(sun, R"(, "rotation": [1, 0, 0, 90])"), {}, turn.vector(way)) == Near{plain, 1e-4});
  CHECK(seen(under_sky(turn.vector(sun), R"(, "up": [0, 0, 1])"), {}, turn.vector(way)) == Near{plain, 1e-4});
  CHECK(seen(under_sky(sun, R"(, "stretch": 2)"), {}, tilted(70, 160)) == Near{plain, 1e-4});
  CHECK(seen(under_sky(sun, R"(, "below": "horizon")"), {}, tilted(135)) ==
        Near{seen(under_sky(sun), {}, tilted(89.9999)) / 2, 0.01});
  const auto at_dusk = [&](double polar) { return seen(under_sky(tilted(polar)), {}, way); };
  CHECK(at_dusk(96) == Near{at_dusk(90) * (3.4 / 400), 1e-3});
  CHECK(is_finite(at_dusk(180)));
  CHECK(described(under_sky(tilted(96)), {"/render/integrator=path"}).lights.empty());
}

TEST_CASE("daylight: the sun stands where an almanac has it") {
  // The example of Reda and Andreas, "Solar Position Algorithm for Solar Radiation Applications", 2004.
  const Vec3 sun = sun_position({39.742476, -105.1786, -7, 2003, 10, 17, 12 + 30.5 / 60});
  CHECK(sun == Near{tilted(50.11162, 90 - 194.34024), 1e-3});
}

TEST_CASE("environments: an equal-area map gives each texel the same solid angle, with pbrt's axes") {
  const Scratch folder;
  const std::string file =
      write_map(folder, "a.pfm", 5, 5, [](int x, int y) { return Vec3(x, y, x == 3 && y == 2 ? 1 : 0); });
  const std::string map =
      R"("background": {"type": "equal_area", "filter": "nearest", "file": )" + file + "}";
  CHECK(seen(map, {}, {0, 0, 1}) == Near{{2, 2, 0}});
  CHECK(seen(map, {}, {1, 0, 0}) == Near{{4, 2, 0}});
  CHECK(seen(map, {}, {0, 1, 0}) == Near{{2, 4, 0}});
  CHECK(seen(map, {}, {-0.1, 0.1, -1}) == Near{{0, 4, 0}});
  const Image all =
      rendered(map, {R"(/camera={"type": "equirectangular", "eye": [0, 0, 0], "look": [0, 0, -1]})",
                     R"(/render={"width": 64, "height": 32, "samples": 16, "filter": "box"})"});
  double share = 0;
  for (int i = 0; i < 64 * 32; ++i) {
    const int y = i / 64;
    share += pixel_of(all, i % 64, y).z() * std::sin(pi * (y + 0.5) / 32) * pi / (2 * 64 * 32);
  }
  CHECK(Vec3::all(share) == grey(1.0 / 25, 0.02));
}

TEST_CASE("environments: a sum adds its parts, and a map may be tinted, mirrored and reach the poles") {
  const Scratch folder;
  const std::string file =
      R"({"file": )" + write_map(folder, "a.pfm", 4, 3, [](int x, int y) { return Vec3(x, y, 1); });
  const auto shown = [](const std::string& background, const Vec3& way) {
    return seen(R"("background": )" + background, {}, way);
  };
  CHECK(shown(file + "}", tilted(45)) == Near{{2.5, 0.25, 1}});
  CHECK(shown(file + R"(, "rows_on_poles": true, "mirrored": true, "tint": [1, 1, 3]})", tilted(45)) ==
        Near{{0.5, 0.5, 3}});
  const std::string sum = R"({"type": "sum", "strength": 2, "parts": [0.5, )" + file + "}]}";
  CHECK(shown(sum, tilted(45)) == Near{{6, 1.5, 3}});
  const Vec3 floor = seen(R"("background": )" + sum + R"(, "objects": [)" + floor_of(R"("kd": 1)") + "]",
                          {0, 1, 0}, {0, -1, 0}, by_many_paths);
  CHECK(floor == Near{level_light_in_panorama(R"("background": )" + sum), 0.02});

  Environment added;
  for (const Environment& part : {Environment{.color = Color::all(1)},
                                  {.color = Color::all(1), .strength = 2},
                                  {.type = Environment::Type::gradient}})
    added.add(part);
  REQUIRE(added.parts.size() == 2);
  CHECK(added.parts[0].color == Color::all(3));
}

}  // namespace glint::testing
