#include "render/rendering.hpp"

namespace glint::testing {
namespace {

Settings paths(int samples, Settings more = {}) {
  more.push_back("/render/integrator=path");
  more.push_back(fmt::format("/render/samples={}", samples));
  return more;
}

const std::string ball_view =
    R"("camera": {"eye": [0, 0, 4], "fov": 25}, "render": {"width": 4, "height": 4, "max_depth": 100}, )";

std::string ball_of(const std::string& material) {
  return R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {)" + material +
         "}}]";
}

}  // namespace

TEST_CASE("inside a glowing shell the radiance is E / (1 - a)") {
  const std::string shape =
      GENERATE(as<std::string>{}, R"("type": "sphere", "center": [0, 0, 0], "radius": 1)",
               R"("type": "box", "min": [-1, -1, -2], "max": [1, 1, 2])");
  const std::string shell =
      R"("objects": [{)" + shape + R"(, "material": {"ke": 0.5, "kd": [0.2, 0.5, 0.75]}}])";
  const Vec3 radiance = seen(shell, {0.2, 0.1, 0}, {1, 0.3, 0.2}, paths(16384, {"/render/max_depth=100"}));
  CHECK(radiance * Vec3{0.8, 0.5, 0.25} == grey(0.5, 0.01));
}

TEST_CASE("white and clear balls vanish in a uniform environment") {
  const std::string material =
      GENERATE(as<std::string>{}, R"("kd": 1)", R"("kt": 1, "fresnel": true)", R"("km": 1, "blur": 0.4)");
  const std::string furnace = ball_view + R"("background": 0.7, )";
  CHECK(differing_pixels(rendered(furnace + ball_of(material), paths(256)),
                         rendered(furnace + R"("objects": [])"), 0.007) == 0);
}

TEST_CASE("no material reflects more than it receives, from any side") {
  const std::string model =
      GENERATE(as<std::string>{}, R"("model": "blinn_phong", "phong_exponent": 2)",
               R"("model": "phong", "phong_exponent": 1)", R"("model": "ggx", "roughness": 0.3)",
               R"("model": "beckmann")", R"("model": "ward", "roughness": 0.3, "roughness_v": 0.7)",
               R"("model": "lafortune", "lobes": [{"weight": 50}])");
  const std::string colors = GENERATE(as<std::string>{}, R"("ks": 40)", R"("kd": 0.7, "ks": 1)",
                                      R"("kd": 1, "ks": 1, "km": 1, "kt": 1)");
  const std::string scene = R"("background": 1, "objects": [)" + floor_of(model + ", " + colors) + "]";
  for (const double polar : {0.0, 60.0, 88.0}) {
    INFO(model << colors << " at " << polar);
    const double albedo = seen(scene, tilted(polar), -tilted(polar), paths(2048)).x();
    CHECK(albedo < 1.01);
    CHECK(albedo > 0.02);
  }
}

TEST_CASE("a rectangular emitter lights a floor by its form factor") {
  const std::string panel =
      R"(, {"type": "polygon", "corners": [[0, 2, 0], [3, 2, 0], [3, 2, 1], [0, 2, 1]], "material": {"ke": 5}}])";
  CHECK(seen(R"("objects": [)" + floor_of(R"("kd": 0.6)") + panel, {0, 1, 0}, {0, -1, 0}, paths(4096)) ==
        grey(0.6 * 5 * corner_form_factor(1.5, 0.5), 0.01));
}

TEST_CASE("direct light on a diffuse surface is the same as under Whitted, without the ambient") {
  const std::string light =
      GENERATE(as<std::string>{}, R"({"type": "directional", "direction": [1, -2, 0]})",
               R"({"type": "point", "position": [1, 2, 0], "attenuation": [1, 1, 0]})",
               R"({"type": "spot", "position": [1, 2, 0], "direction": [0, -1, 0], "exponent": 2})",
               R"({"type": "area", "corner": [0, 2, 0], "edges": [[3, 0, 0], [0, 0, 1]]})",
               R"({"type": "sphere", "position": [1, 2, 0], "radius": 1})");
  const std::string scene =
      R"("lights": [)" + light + R"(], "objects": [)" + floor_of(R"("kd": [0.3, 0.6, 0.9])") + "]";
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, paths(4096)) ==
        Near{seen(scene, {0, 1, 0}, {0, -1, 0}, {"/ambient=0", "/render/samples=1024"}), 0.005});
}

TEST_CASE("light sampling, material sampling and both converge to one colour") {
  const Scratch folder;
  const std::string sky = write_map(folder, "sky", 16, 8, [](int x, int y) {
    return Vec3{0, 0, x == 12 && y == 2 ? 12 : 0.3};
  });
  const std::string model =
      GENERATE(as<std::string>{}, "blinn_phong", "phong", "ggx", "beckmann", "ward", "lafortune");
  // Lights are red, glowing objects green and the sky blue, so each is checked by itself.
  const std::string scene = R"("background": {"file": )" + sky + R"(}, "lights": [
      {"type": "area", "corner": [0, 2, -1], "edges": [[3, 0, 0], [0, 0, 2]], "color": [2, 0, 0]}, {"type": "sphere", "position": [-1, 2, 0], "radius": 1, "color": [1, 0, 0]}], "objects": [
      {"type": "sphere", "center": [1, 2, -2], "radius": 1.5, "material": {"ke": [0, 2, 0]}},
      {"type": "triangle", "corners": [[0, 1, 1], [3, 1, 0.3], [1, 2, 3]], "material": {"ke": [0, 3, 0]}}, )" +
                            floor_of(R"("kd": 0.3, "ks": 0.6, "model": ")" + model + '"') + "]";
  const auto by = [&](const std::string& strategy) {
    return seen(scene, {-1, 1, 0}, {1, -1, 0},
                paths(strategy == "materials" ? 98304 : 8192, {"/render/strategy=" + strategy}));
  };
  const Vec3 both = by("both");
  const Vec3 inverse{1 / both.x(), 1 / both.y(), 1 / both.z()};
  INFO(model);
  CHECK(by("lights") * inverse == grey(1, 0.02));
  CHECK(by("materials") * inverse == grey(1, 0.02));
}

TEST_CASE("photons carry a light's mirror image") {
  const auto [light, expected] = GENERATE(
      std::pair<std::string, double>{R"({"type": "point", "position": [0, 1, 0], "attenuation": [0, 0, 1]})",
                                     1 + 0.5 / std::pow(5, 1.5)},
      std::pair<std::string, double>{
          R"({"type": "spot", "position": [0, 1, 0], "direction": [2, -1, 0], "cutoff": 30})",
          0.5 / std::sqrt(5)},
      std::pair<std::string, double>{R"({"type": "directional", "direction": [2, -1, 0]})",
                                     1.5 / std::sqrt(5)});
  const std::string mirror =
      R"(, {"type": "disc", "center": [1, 0.5, 0], "normal": [-1, 0, 0], "radius": 0.3, "material": {"km": 0.5}}])";
  // A dark floor sends next to nothing back to itself.
  const std::string scene =
      R"("lights": [)" + light + R"(], "objects": [)" + floor_of(R"("kd": 0.01)") + mirror;
  const auto lit = [&](const std::string& caustics) {
    return seen(scene, {0, 0.5, 0}, {0, -1, 0},
                paths(2048, {"/render/caustics=" + caustics, "/render/photons=40000",
                             "/render/photon_radius=0.15"})) *
           100.0;
  };
  const Vec3 direct = lit("paths");
  CHECK(lit("photons") - direct == Near{Vec3::all(expected) - direct, 0.02});
}

TEST_CASE("a light at the very centre of a glass ball shines out of it") {
  const std::string scene =
      R"("lights": [{"type": "point", "position": [0, 1, 0], "attenuation": [0, 0, 1]}], "objects": [)" +
      floor_of(R"("kd": 0.01)") +
      R"(, {"type": "sphere", "center": [0, 1, 0], "radius": 0.25, "material": {"kt": 1}}])";
  CHECK(seen(scene, {0, 0.5, 0}, {0, -1, 0},
             paths(32, {"/render/photons=200000", "/render/photon_radius=0.1"})) == grey(0.01, 0.1));
}

TEST_CASE("light through a thin pane is counted once, and keeps its shadows") {
  const std::string light = GENERATE(as<std::string>{}, R"({"type": "directional", "direction": [0, -1, 0]})",
                                     R"({"type": "point", "position": [0, 9, 0]})",
                                     R"({"type": "sphere", "position": [0, 9, 0], "radius": 4})");
  const std::string open = R"("lights": [)" + light + R"(], "objects": [)" + floor_of(R"("kd": 0.01)");
  const std::string pane =
      R"(, {"type": "disc", "center": [0, 2, 0], "normal": [0, 1, 0], "radius": 100, "material": {"kt": 0.5, "thin": true}})";
  const std::string coin =
      R"(, {"type": "disc", "center": [0, 0.01, 0], "normal": [0, 1, 0], "radius": 0.01, "material": {"kd": 0}})";
  const auto floor_under = [](const std::string& objects) {
    return seen(objects + "]", {1, 0.001, 0}, {-1, -0.001, 0},
                paths(8192, {"/render/photons=20000", "/camera/fov=1e-5"}));
  };
  INFO(light);
  CHECK(floor_under(open + pane) == Near{floor_under(open) * 0.5, 0.03});
  CHECK(floor_under(open + pane + coin) == grey(0));
}

TEST_CASE("the photon caustic of a small area light agrees with the path-traced one") {
  const std::string scene =
      R"("camera": {"type": "orthographic", "eye": [0, 0.1, 0], "look": [0, -1, 0], "height": 1.2}, "render": {"width": 3, "height": 3},
      "lights": [{"type": "area", "corner": [-0.5, 5, -0.5], "edges": [[1, 0, 0], [0, 0, 1]], "color": 30}], "objects": [)" +
      floor_of(R"("kd": 0.5)") +
      R"(, {"type": "sphere", "center": [0, 1.3, 0], "radius": 1, "material": {"kt": 1, "fresnel": true}}])";
  const Image by_paths = rendered(scene, paths(16384));
  const Image by_photons = rendered(scene, paths(1024, {"/render/caustics=photons", "/render/photons=60000",
                                                        "/render/photon_radius=0.03"}));
  CHECK(mean_of(by_photons) == Near{mean_of(by_paths), 0.03});
  CHECK(pixel_of(by_photons, 1, 1) == Near{pixel_of(by_paths, 1, 1), 0.05});
}

TEST_CASE("adaptive sampling stops each pixel near the noise target") {
  const std::string scene = ball_view +
                            R"("background": {"type": "gradient", "zenith": 2, "horizon": 0.1}, )" +
                            ball_of(R"("kd": 0.8)");
  const auto samples_for = [&](const std::string& target, Image& image) {
    const SceneDescription description = described(scene, paths(8192, {"/render/noise_target=" + target}));
    const TileRenderer renderer(description);
    return static_cast<double>(renderer.render(image).camera);
  };
  Image rough, fine;
  const double few = samples_for("0.04", rough);
  CHECK(samples_for("0.02", fine) / few == Approx(4).margin(1));
  CHECK(few < 16 * 2000);
  CHECK(mean_of(rough) == Near{mean_of(fine), 0.02});
}

}  // namespace glint::testing
