#include "render/rendering.hpp"

namespace glint::testing {
namespace {

const Settings many_samples{"/render/samples=1024"};

/// The origin of a white floor.
Vec3 floor_under(const std::string& light, const std::string& more_objects = "") {
  return seen(R"("ambient": 0, "lights": [)" + light + R"(], "objects": [)" + floor_of(R"("kd": 1)") +
                  more_objects + "]",
              {0, 0.5, 0}, {0, -1, 0}, many_samples);
}

/// Hides all that lies at x > 0 above it.
const std::string half_roof = R"(, {"type": "box", "min": [0, 1, -900], "max": [900, 1.1, 900]})";

}  // namespace

TEST_CASE("an area light gives its form factor, to one side only") {
  CHECK(
      floor_under(R"({"type": "area", "corner": [0, 2, 0], "edges": [[3, 0, 0], [0, 0, 1]], "color": 5})") ==
      grey(5 * corner_form_factor(1.5, 0.5), 1e-3));
  CHECK(floor_under(R"({"type": "area", "corner": [0, 2, 0], "edges": [[0, 0, 1], [3, 0, 0]]})") == grey(0));
}

TEST_CASE("a range and a squared ramp follow glTF's formulas") {
  const std::string lamp = R"({"position": [0, 2, 0], "attenuation": [0, 0, 1], "color": 4, )";
  CHECK(floor_under(lamp + R"("type": "point", "range": 3})") == grey(1 - 16.0 / 81, 1e-4));
  CHECK(floor_under(lamp + R"("type": "point", "range": 1.9})") == grey(0));
  const double ramp = (std::sqrt(0.8) - std::sqrt(0.5)) / (std::cos(radians(10.0)) - std::sqrt(0.5));
  CHECK(floor_under(
            lamp +
            R"("type": "spot", "direction": [1, -2, 0], "cutoff": 45, "softness": 35, "ramp": "squared"})") ==
        grey(ramp * ramp, 1e-3));
}

TEST_CASE("an unlit surface shows in a mirror and in metal, but lights nothing") {
  const auto [floor, expected] = GENERATE(
      table<std::string, double>({{R"("km": 1)", 0.5},
                                  {R"("model": "ggx", "kd": 1, "metallic": 1, "roughness": 0.2)", 0.5},
                                  {R"("kd": 1)", 0}}));
  SceneDescription scene = described(
      R"("camera": {"eye": [0, 1, 0], "look": [0, -1, 0], "up": [0, 0, 1]}, "background": 0, "lights": [],
      "render": {"integrator": "path", "width": 4, "height": 4, "samples": 64}, "objects": [)" +
      floor_of(floor) +
      R"(, {"type": "plane", "point": [0, 2, 0], "normal": [0, 1, 0], "material": {"kd": 0.5}}])");
  edit(scene.materials[scene.objects[1].material], [](MaterialDraft& m) { m.unlit = true; });
  CHECK(mean_of(rendered(scene)) == grey(expected, 0.02));
}

TEST_CASE("a planet underfoot is lit and shaded as a plane is") {
  const std::string integrator = std::string("/render/integrator=") + GENERATE("whitted", "path");
  const double radius = GENERATE(1e5, 6.4e6, 1e10);
  const auto picture = [&](const std::string& ground) {
    return rendered(R"("camera": {"eye": [0, 3, 6], "look_at": [0, 0.3, 0], "fov": 20}, "background": 0.3,
        "render": {"width": 24, "height": 16, "samples": 4}, "lights": [{"type": "point", "position": [-3, 6, 2]}],
        "objects": [{"type": "sphere", "center": [0, 0.5, 0], "radius": 0.5}, {"material": {"kd": 0.6}, )" +
                        ground + "}]",
                    {integrator});
  };
  const Image flat = picture(R"("type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0])");
  const Image round = picture(R"("type": "sphere", "center": )" + json({0, -radius, 0}) + R"(, "radius": )" +
                              std::to_string(radius));
  CHECK(mean_of(round) == Near{mean_of(flat), 0.01});
  CHECK(differing_pixels(round, flat, 0.2) < 4);
}

TEST_CASE("a sphere light gives the square sine of its half-angle, times the cosine") {
  CHECK(floor_under(R"({"type": "sphere", "position": [3, 4, 0], "radius": 2})") == grey(0.16 * 0.8, 1e-3));
}

TEST_CASE("a half-hidden light gives half its light") {
  const std::string light = GENERATE(
      as<std::string>{}, R"({"type": "area", "corner": [-1, 2, -1], "edges": [[2, 0, 0], [0, 0, 2]]})",
      R"({"type": "sphere", "position": [0, 3, 0], "radius": 1})",
      R"({"type": "directional", "direction": [0, -1, 0], "angle": 20})");
  const Vec3 whole = floor_under(light);
  CHECK(whole.x() > 0.1);
  CHECK(floor_under(light, half_roof) == Near{whole / 2.0, 2e-3});
}

TEST_CASE("a polished surface mirrors a wide light, without speckles") {
  // A sun's radiance follows from the light that it gives: colour / sin^2 of its half-angle.
  const std::string light = GENERATE(
      as<std::string>{}, R"({"type": "directional", "direction": [0, -1, 0], "angle": 60, "color": 0.25})",
      R"({"type": "area", "corner": [-1, 2, -1], "edges": [[2, 0, 0], [0, 0, 2]]})",
      R"({"type": "sphere", "position": [0, 2, 0], "radius": 1})");
  const auto highlight = [&](const std::string& roughness, const Settings& settings) {
    return seen(R"("lights": [)" + light + R"(], "objects": [)" +
                    floor_of(R"("model": "ggx", "ks": 0.5, "roughness": )" + roughness) + "]",
                {0, 0.5, 0}, {0, -1, 0}, settings);
  };
  CHECK(highlight("0.05", {}) == grey(0.5, 0.01));
  // A path adds the further bounces among the facets, each of which keeps ks of the light.
  const double first_bounce = 1 - 0.5 * (1 - head_on_ggx_albedo(0.36));
  CHECK(highlight("0.6", many_samples) ==
        Near{highlight("0.6", {"/render/samples=8192", "/render/integrator=path"}) * first_bounce, 0.005});
}

TEST_CASE("a sun of any size is as bright") {
  CHECK(floor_under(R"({"type": "directional", "direction": [0, -1, 0], "angle": 40})") == grey(1, 1e-3));
}

TEST_CASE("ambient occlusion is the open share of the sky, within its distance") {
  const std::string scene = R"("ambient": 1, "ambient_occlusion": {"samples": 4}, "objects": [)" +
                            floor_of(R"("kd": 1)") +
                            R"(, {"type": "sphere", "center": [0, 4, 0], "radius": 2}])";
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, many_samples) == grey(0.75, 1e-3));
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, {"/render/samples=64", "/ambient_occlusion/distance=1.9"}) ==
        grey(1));
}

TEST_CASE("a cube map and a panorama of one environment give the same picture") {
  const Scratch folder;
  const auto sky = [](Vec3 direction) { return normalized(direction) * 0.5 + Vec3::all(0.5); };
  const std::string panorama = write_map(folder, "panorama", 128, 64, [&](int x, int y) {
    return sky(tilted((y + 0.5) * 180 / 64, 270 - (x + 0.5) * 360 / 128));
  });
  const std::string cube = write_map(folder, "cube", 6 * 64, 64, [&](int x, int y) {
    const double a = (x % 64 + 0.5) / 32 - 1, b = 1 - (y + 0.5) / 32;
    const Vec3 faces[6] = {{1, b, a}, {-1, b, -a}, {a, 1, b}, {a, -1, -b}, {a, b, -1}, {-a, b, 1}};
    return sky(faces[x / 64]);
  });
  const std::string as_panorama = R"("background": {"file": )" + panorama + "}";
  const std::string as_cube = R"("background": {"type": "cube", "file": )" + cube + "}";
  const std::string ball =
      R"(, "camera": {"eye": [1, 1, 3], "look_at": [0, 0, 0], "fov": 50}, "render": {"width": 32, "height": 32, "samples": 1},
      "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"km": 0.5, "kt": 0.5}}])";
  CHECK(differing_pixels(rendered(as_panorama + ball), rendered(as_cube + ball), 0.015) == 0);

  Random random(3);
  for (int i = 0; i < 10; ++i) {
    const Vec3 d = random.direction();
    CHECK(seen(as_panorama, {}, d) == Near{sky(d), 0.02});
    // The environment turns counter-clockwise about y, as an object does.
    CHECK(seen(as_cube, {}, d, {"/background/rotation=90", "/background/strength=2"}) ==
          Near{sky({-d.z(), d.y(), d.x()}) * 2.0, 0.02});
  }

  SECTION("and the panoramic cameras convert one to the other") {
    const std::string cube_camera = R"(, "camera": {"type": "cube"}, "render": {"height": 16, "samples": 1})";
    CHECK(differing_pixels(rendered(as_panorama + cube_camera), rendered(as_cube + cube_camera), 0.015) == 0);
    const Image flat = rendered(
        as_cube + R"(, "camera": {"type": "equirectangular"}, "render": {"width": 32, "samples": 1})");
    CHECK(pixel_of(flat, 20, 3) == Near{sky(tilted(3.5 * 180 / 16, 270 - 20.5 * 360 / 32)), 0.02});
    CHECK(pixel_of(rendered(as_panorama + cube_camera), 2 * 16 + 3, 5) ==
          Near{sky({3.5 / 8 - 1, 1, 1 - 5.5 / 8}), 0.02});
  }
}

}  // namespace glint::testing
