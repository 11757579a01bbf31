#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// A slab from y = 0 down to -depth, of index 1.
std::string haze(double depth, const std::string& material) {
  return fmt::format(R"("objects": [{{"type": "box", "min": [-50, {}, -50], "max": [50, 0, 50],
                                      "material": {{"kt": 1, "ior": 1, {}}}}}])",
                     -depth, material);
}

Settings sampled_by(const std::string& integrator, int samples, int max_depth = 10) {
  return {"/render/integrator=" + integrator, fmt::format("/render/samples={}", samples),
          fmt::format("/render/max_depth={}", max_depth)};
}

double henyey_greenstein(double g, double cosine) {
  return (1 - g * g) / (4 * pi * std::pow(1 + g * g - 2 * g * cosine, 1.5));
}

}  // namespace

TEST_CASE("haze dims what lies behind it by its extinction, and its boundary is no bounce") {
  const std::string integrator = GENERATE("whitted", "path");
  const std::string scene = R"("ambient": 0, "lights": [{"type": "area", "corner": [-0.002, -9, -0.002],
      "edges": [[0, 0, 0.004], [0.004, 0, 0]], "visible": true}], )" +
                            haze(2, R"("absorption": [0.1, 0.3, 0], "scattering": [0.2, 0.4, 0.1])");
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, sampled_by(integrator, 8192, 0)) ==
        Near{{std::exp(-0.6), std::exp(-1.4), std::exp(-0.2)}, 0.01});
}

TEST_CASE("single scattering in a deep slab follows its closed form") {
  const std::string integrator = GENERATE("whitted", "path");
  const double g = GENERATE(0.0, 0.6, -0.4);
  const Vec3 to_sun = tilted(40), to_eye = tilted(25, 120);
  const std::string scene =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": )" + json(-to_sun) + "}], " +
      haze(20, fmt::format(R"("absorption": 0.5, "scattering": 1.5, "anisotropy": {})", g));
  // A light of colour 1 gives the irradiance pi. With no bounce, a path scatters once.
  const double expected =
      pi * 0.75 * henyey_greenstein(g, -dot(to_sun, to_eye)) * to_sun.y() / (to_sun.y() + to_eye.y());
  CHECK(seen(scene, to_eye, -to_eye, sampled_by(integrator, 4096, 0)) == grey(expected, 0.02));
}

TEST_CASE("single scattering under a refracting surface follows its closed form") {
  const double ior = GENERATE(1.2, 1.7);
  const Vec3 to_sun = tilted(55), to_eye = tilted(25, 120);
  const auto inside = [&](Vec3 way) { return std::sqrt(1 - (1 - way.y() * way.y()) / (ior * ior)); };
  const std::string scene = R"("lights": [{"type": "directional", "direction": )" + json(-to_sun) + "}], " +
                            haze(20, R"("absorption": 0.5, "scattering": 1.5)");
  Settings settings = sampled_by("path", 4096, 1);
  settings.push_back(fmt::format("/objects/0/material/ior={}", ior));
  CHECK(seen(scene, to_eye, -to_eye, settings) ==
        grey(0.75 / 4 * to_sun.y() / (ior * ior * (inside(to_sun) + inside(to_eye))), 0.02));
}

TEST_CASE("a lamp that does not fade lights a refracting medium from its surface on") {
  constexpr double ior = 1.5, height = 0.5;
  const std::string scene = R"("lights": [{"type": "point", "position": [0, 0.5, 0]}], )" +
                            haze(20, R"("absorption": 0.5, "scattering": 1.5)");
  Settings settings = sampled_by("path", 4096, 1);
  settings.push_back(fmt::format("/objects/0/material/ior={}", ior));
  // From within, it spreads as if it were `ior` times as high.
  double expected = 0;
  for (int i = 0; i < 4000; ++i) {
    const double depth = (i + 0.5) / 1000;
    expected += 1.5 / 4 * std::exp(-4 * depth) / std::pow(ior + depth / height, 2) / 1000;
  }
  CHECK(seen(scene, {0, 0.25, 0}, {0, -1, 0}, settings) == grey(expected, 0.02));
}

TEST_CASE("shadow rays and paths agree on wax beside a lamp") {
  const std::string panel = R"({"type": "area", "corner": [-1, 1.3, -1], "edges": [[2, 0, 0], [0, 0, 2]]})";
  const auto [lights, objects] = GENERATE_COPY(table<std::string, std::string>({
      {panel, ""},
      {fmt::format("{0},{0},{0},{0},{0}", panel), ""},
      {R"({"type": "sphere", "position": [0, 2.2, 0], "radius": 1})", ""},
      {"", R"(, {"type": "sphere", "center": [0, 2.2, 0], "radius": 1, "material": {"ke": 1, "kd": 0}})"},
      {"", R"(, {"type": "box", "min": [-1, 1.3, -1], "max": [1, 2, 1], "material": {"ke": 1, "kd": 0}})"},
  }));
  const std::string scene =
      R"("camera": {"type": "orthographic", "eye": [0, 0.3, 5], "look": [0, 0, -1], "height": 1},
      "render": {"integrator": "path", "width": 8, "height": 8, "samples": 1024}, "lights": [)" +
      lights +
      R"(], "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1,
      "material": {"kt": 1, "ior": 1.5, "scattering": 2, "absorption": 0.5}})" +
      objects + "]";
  INFO(lights << objects);
  CHECK(mean_of(rendered(scene)) == Near{mean_of(rendered(scene, {"/render/strategy=materials"})), 0.04});
}

TEST_CASE("each of hundreds of media absorbs by its own rate, however deep they nest") {
  const std::string integrator = GENERATE("whitted", "path");
  const auto [unseen, nested] = GENERATE(table<int, int>({{0, 5}, {300, 2}, {250, 12}}));
  const auto ball = [](double x, double radius, double absorption) {
    return fmt::format(R"(, {{"type": "sphere", "center": [{}, 0, 0], "radius": {},
                             "material": {{"kt": 1, "ior": 1.4, "absorption": {}}}}})",
                       x, radius, absorption);
  };
  std::string objects;
  for (int i = 0; i < unseen; ++i) objects += ball(50 + i, 0.4, 1 + i);
  double half_way = 0;
  for (int i = 1; i <= nested; ++i) {
    objects += ball(0, i, 0.02 / i);
    half_way += 0.02 / i;
  }
  const std::string scene = R"("background": 1, "lights": [], "objects": [)" + objects.substr(1) + "]";
  const Settings settings = sampled_by(integrator, 4096, 40);
  CHECK(seen(scene, {0, 20, 0}, {0, -1, 0}, settings) == grey(std::exp(-2 * half_way), 0.005));
  const double denser = integrator == "path" ? 1.4 * 1.4 : 1;
  CHECK(seen(scene, {}, {0, -1, 0}, settings) == grey(denser * std::exp(-half_way), 0.005));
}

TEST_CASE("a dense cloud that absorbs nothing vanishes in a white furnace") {
  const std::string cloud =
      R"("background": 0.7, "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1,
      "material": {"kt": 1, "ior": 1, "scattering": [2, 4, 8], "anisotropy": 0.3}}])";
  CHECK(seen(cloud, {0.3, 0, 4}, {0, 0, -1}, sampled_by("path", 65536)) == grey(0.7, 0.01));
}

TEST_CASE("a thick piece of subsurface material has the colour that was asked for") {
  const std::string scene =
      R"("background": 1, )" + haze(20, R"("subsurface": {"color": [0.8, 0.5, 0.2], "radius": 0.1})");
  // The colour is the mean over all directions, which this one is close to.
  CHECK(seen(scene, tilted(50), -tilted(50), sampled_by("path", 8192)) == Near{{0.8, 0.5, 0.2}, 0.04});
}

TEST_CASE("dispersion bends blue more than red, and white stays white") {
  const std::string integrator = GENERATE("whitted", "path");
  const std::string glass = R"("objects": [{"type": "box", "min": [-50, -2, -50], "max": [50, 0, 50],
                                           "material": {"kt": 1, "ior": 1.6, "abbe": 10}})";
  const Vec3 ray = -tilted(60, 180);
  CHECK(seen(R"("ambient": 0, "background": 0.8, )" + glass + "]", -ray, ray, sampled_by(integrator, 1024)) ==
        grey(0.8, 0.01));

  // Within the glass, a lamp covers the side of the mean ray to which stronger bending leads.
  const double sine = ray.x() / 1.6, edge = sine / std::sqrt(1 - sine * sine);
  const std::string lamp = fmt::format(R"(, {{"type": "polygon", "material": {{"ke": 1}},
      "corners": [[-9, -1, -9], [-9, -1, 9], [{0}, -1, 9], [{0}, -1, -9]]}}])",
                                       edge);
  const Vec3 color = seen(R"("ambient": 0, )" + glass + lamp, -ray, ray, sampled_by(integrator, 1024));
  CHECK(color.z() > 0.3);
  CHECK(color.x() < 0.4 * color.z());
}

TEST_CASE("a caustic through dispersive glass is white in sum") {
  const std::string scene =
      R"("camera": {"type": "orthographic", "eye": [0, 0.3, 0], "look": [0, -1, 0],
      "up": [0, 0, -1], "height": 3}, "render": {"integrator": "path", "width": 48, "height": 48, "photons": 100000},
      "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [)" +
      floor_of(R"("kd": 0.5)") +
      R"(, {"type": "sphere", "center": [0, 1, 0], "radius": 0.5, "material": {"kt": 1}}])";
  const Image plain = rendered(scene), dispersed = rendered(scene, {"/objects/1/material/abbe=5"});
  CHECK(mean_of(dispersed) == Near{mean_of(plain), 0.02});
  CHECK(differing_pixels(plain, dispersed, 0.2) > 4);
}

}  // namespace glint::testing
