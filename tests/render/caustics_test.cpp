#include "render/rendering.hpp"

// Light that comes by way of glass and mirrors, to surfaces and into media.
namespace glint::testing {
namespace {

/// A floor from just above.
Image caustic_floor(const std::string& light, const std::string& objects, const Settings& settings = {}) {
  return rendered(
      R"("camera": {"type": "orthographic", "look": [0, -1, 0], "up": [0, 0, -1], "eye": [0, 1, 0], "height": 2},
      "render": {"integrator": "path", "width": 12, "height": 12, "samples": 64, "photons": 300000}, )" +
          light + R"(, "objects": [)" + floor_of(R"("kd": 0.5)") + objects + "]",
      settings);
}

/// It reflects nothing, and moves the image of a far light by next to nothing.
const std::string clear_lid =
    R"(, {"type": "box", "min": [-2, 2, -2], "max": [2, 2.05, 2], "material": {"kt": 1}})";
const std::string no_lights = R"("lights": [])";

void check_as_with_no_slab(const std::string& light, const std::string& objects) {
  const Image open = caustic_floor(light, objects), covered = caustic_floor(light, objects + clear_lid);
  CHECK(mean_of(covered) == Near{mean_of(open), 0.03});
  CHECK(differing_pixels(open, covered, 0.15 * mean_of(open).x()) < 12 * 12 / 4);
}

/// A piece of wax from the side, under a light.
Vec3 wax_under(const std::string& shape, const std::string& light, int samples,
               const Settings& settings = {}) {
  return mean_of(
      rendered(fmt::format(R"("camera": {{"type": "orthographic", "eye": [0, 0, 5], "height": 1.4}},
      "render": {{"integrator": "path", "width": 8, "height": 8, "samples": {}, "photons": 1000}}, "lights": [{}],
      "objects": [{{{}, "material": {{"kt": 1, "ior": 1.5, "fresnel": true, "scattering": 2, "absorption": 0.3}}}}])",
                           samples, light, shape),
               settings));
}

}  // namespace

TEST_CASE("a small glowing object lights a floor through glass as without it") {
  const std::string bulb = GENERATE(
      R"(, {"type": "sphere", "center": [0, 10, 0], "radius": 0.002, "material": {"ke": 2.5e7}})",
      R"(, {"type": "box", "min": [0, 10, 0], "max": [0.02, 10.03, 0.04], "material": {"ke": 4e5}})");
  check_as_with_no_slab(no_lights, bulb);
}

TEST_CASE("a small lamp lights a floor through glass as without it") {
  const std::string lamp = GENERATE(
      R"({"type": "sphere", "position": [0, 10, 0], "radius": 0.02, "color": 250000})",
      R"({"type": "area", "corner": [0, 10, 0], "edges": [[0.1, 0, 0], [0, 0, 0.1]], "color": 30000})");
  check_as_with_no_slab(R"("lights": [)" + lamp + "]", "");
}

TEST_CASE("the sun in a sky lights a floor through glass as without it, and so does the rest") {
  const Scratch folder;
  const double sun = GENERATE(1000, 20000);
  const std::string file = write_map(folder, "sky.pfm", 128, 64,
                                     [&](int x, int y) { return Vec3::all(y == 4 && x == 40 ? sun : 0.3); });
  check_as_with_no_slab(no_lights + R"(, "background": {"file": )" + file + "}", "");
}

TEST_CASE("a close view is lit as a wide one, wherever glass moves the sun's rays") {
  const double width = GENERATE(0.003, 0.05, 0.5), sun = GENERATE(0, 40);
  const std::string eye = GENERATE("[0, 1, 0]", "[0, 5, 0]");
  CAPTURE(width, sun, eye);
  const std::string light =
      fmt::format(R"("lights": [{{"type": "directional", "direction": [-0.6, -0.8, 0], "angle": {}}}])", sun);
  const std::string slab =
      R"(, {"type": "box", "min": [-20, 2, -20], "max": [20, 3, 20], "material": {"kt": 1, "ior": 1.5}})";
  const Settings close{fmt::format("/camera/height={}", width), "/camera/eye=" + eye, "/render/samples=16"};
  const Image open = caustic_floor(light, "", close), covered = caustic_floor(light, slab, close);
  CHECK(mean_of(covered) == Near{mean_of(open), 0.05});
  CHECK(differing_pixels(open, covered, 0.25 * mean_of(open).x()) < 12 * 12 / 8);
}

TEST_CASE("in a close view, the light of a frosted globe and that of a sun behind glass add up") {
  const std::string sun = R"({"type": "directional", "direction": [0, -1, 0], "color": 0.2})",
                    lamp = R"({"type": "point", "position": [1, 1, 0]})";
  const std::string globe = R"(, {"type": "sphere", "center": [1, 1, 0], "radius": 0.3,
      "material": {"kt": 1, "thin": true, "blur": 0.5}})";
  const auto lit_by = [&](const std::string& lights) {
    return caustic_floor(R"("lights": [)" + lights + "]", clear_lid + globe, {"/camera/height=0.01"});
  };
  const Vec3 sum = mean_of(lit_by(sun)) + mean_of(lit_by(lamp));
  const Image both = lit_by(sun + ", " + lamp);
  for (const int place : {1, 6, 10}) CHECK(pixel_of(both, place, place) == Near{sum, 0.2});
}

TEST_CASE("a radius that is wider than the view loses no light") {
  const Image image = caustic_floor(R"("lights": [{"type": "directional", "direction": [0, -1, 0]}])",
                                    clear_lid, {"/camera/height=0.01", "/render/photon_radius=0.2"});
  CHECK(mean_of(image) == grey(0.5, 0.03));
}

TEST_CASE("under a wide roof or from within a bulb, a light casts the shadow that it does with no glass") {
  const auto [light, glass] = GENERATE(
      table<std::string, std::string>({{R"("type": "directional", "direction": [-0.6, -0.8, 0])",
                                        R"("type": "box", "min": [-90, 6, -90], "max": [90, 6.01, 90])"},
                                       {R"("type": "point", "position": [6, 8, 0])",
                                        R"("type": "sphere", "center": [6, 8, 0], "radius": 0.2)"}}));
  const auto picture = [lit_by = light](const std::string& more) {
    return rendered(fmt::format(
        R"("camera": {{"eye": [0, 1.5, 5], "look_at": [0, 0.5, 0], "fov": 40}}, "lights": [{{{}}}],
        "render": {{"integrator": "path", "width": 48, "height": 32, "samples": 16, "photons": 300000}},
        "objects": [{}, {{"type": "sphere", "center": [0.5, 1, 0], "radius": 0.6}}{}])",
        lit_by, floor_of(R"("kd": 0.5)"), more));
  };
  const Image open = picture(""),
              covered = picture(", {" + glass + R"(, "material": {"kt": 1, "ior": 1.5}})");
  // The middle of the shadow, and the lit floor before it.
  CHECK(pixel_of(open, 21, 20).x() < 0.1);
  CHECK(pixel_of(covered, 21, 20).x() < 0.1);
  CHECK(pixel_of(covered, 21, 27) == Near{pixel_of(open, 21, 27), 0.2});
}

TEST_CASE("a close view shows the sharp edge of a mirror's light") {
  // The mirror's top casts its edge onto x = 0. Each of the two lights gives kd cos.
  const Image image = caustic_floor(
      R"("lights": [{"type": "directional", "direction": [-0.6, -0.8, 0]}])",
      R"(, {"type": "box", "min": [-3.01, 0, -9], "max": [-3, 4, 9], "material": {"kd": 0, "km": 1}})",
      {"/camera/height=0.06"});
  CHECK(pixel_of(image, 4, 6) == grey(0.8, 0.06));
  CHECK(pixel_of(image, 7, 6) == grey(0.4, 0.02));
}

TEST_CASE("light that both photons and paths could bring counts once") {
  // A ball, and its image in the mirror above it, each give kd ke r^2 cos / distance^2.
  const std::string objects =
      R"(, {"type": "sphere", "center": [1.5, 3, 0], "radius": 0.3, "material": {"kd": 0, "ke": 100}},
      {"type": "disc", "center": [1.2, 4, 0], "normal": [0, -1, 0], "radius": 0.6, "material": {"kd": 0, "km": 1}})";
  const auto light_from = [](double height) {
    return 0.5 * 100 * 0.09 * height / std::pow(std::hypot(1.5, height), 3);
  };
  const std::string caustics = GENERATE("automatic", "paths");
  const Image image = caustic_floor(
      no_lights, objects, {"/camera/height=0.2", "/render/samples=1024", "/render/caustics=" + caustics});
  CHECK(mean_of(image) == grey(light_from(3) + light_from(5), 0.04));
}

TEST_CASE("polished metal shows a lamp behind glass as paths find it") {
  const std::string objects =
      clear_lid + R"(, {"type": "sphere", "center": [0, 4, 0], "radius": 0.4, "material": {"ke": 1}})";
  Settings metal{R"(/objects/0/material={"model": "ggx", "kd": 0.9, "metallic": 1, "roughness": 0.05})"};
  const Image image = caustic_floor(no_lights, objects, metal);
  metal.emplace_back("/render/caustics=paths");
  const Image by_paths = caustic_floor(no_lights, objects, metal);
  CHECK(mean_of(image) == Near{mean_of(by_paths), 0.03});
  CHECK(pixel_of(image, 6, 6) == grey(0.9, 0.05));
}

TEST_CASE("wax is as bright under every strategy, and under a point as under a small lamp") {
  const std::string shape = GENERATE(R"("type": "sphere", "center": [0, 0, 0], "radius": 1)",
                                     R"("type": "box", "min": [-0.8, -0.8, -0.8], "max": [0.8, 0.8, 0.8])");
  const std::string lamp = R"({"type": "sphere", "position": [1, 3, 1.5], "radius": 0.6, "color": 25})";
  const Vec3 by_paths = wax_under(shape, lamp, 8192, {"/render/strategy=materials"});
  CHECK(wax_under(shape, lamp, 1024) == Near{by_paths, 0.04});
  CHECK(wax_under(shape, lamp, 1024, {"/render/strategy=lights"}) == Near{by_paths, 0.04});
  CHECK(wax_under(shape,
                  R"({"type": "point", "position": [1, 3, 1.5], "color": 9, "attenuation": [0, 0, 1]})",
                  4096) == Near{by_paths, 0.05});
}

TEST_CASE("frosted wax is as bright under a point as paths find it under a small lamp") {
  const std::string ball = R"("type": "sphere", "center": [0, 0, 0], "radius": 1)";
  const std::string frosted = "/objects/0/material/blur=0.5";
  const Vec3 by_paths =
      wax_under(ball, R"({"type": "sphere", "position": [1, 3, 1.5], "radius": 0.6, "color": 25})", 8192,
                {frosted, "/render/strategy=materials"});
  CHECK(wax_under(ball, R"({"type": "point", "position": [1, 3, 1.5], "color": 9, "attenuation": [0, 0, 1]})",
                  1024, {frosted}) == Near{by_paths, 0.05});
}

}  // namespace glint::testing
