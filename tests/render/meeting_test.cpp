#include "render/rendering.hpp"

// Light where two features meet. Every view looks straight down.
namespace glint::testing {
namespace {

struct FromAbove {
  double eye = 1, height = 2;
  int size = 16, samples = 64;

  Image of(const std::string& lights, const std::string& objects, const Settings& settings = {}) const {
    return rendered(
        fmt::format(
            R"("camera": {{"type": "orthographic", "look": [0, -1, 0], "up": [0, 0, -1], "eye": [0, {}, 0],
          "height": {}}}, "render": {{"integrator": "path", "width": {}, "height": {}, "samples": {}, "max_depth": 40,
          "photons": 200000}}, "ambient": 0, "lights": [{}], "objects": [{}])",
            eye, height, size, size, samples, lights, objects),
        settings);
  }
};

const std::string noon = R"({"type": "directional", "direction": [0, -1, 0]})";
const std::string grey_floor = floor_of(R"("kd": 0.5)");

std::string wide_box(double low, double high, const std::string& material) {
  return fmt::format(R"(, {{"type": "box", "min": [-4, {}, -4], "max": [4, {}, 4], "material": {{{}}}}})",
                     low, high, material);
}

std::string ball(Vec3 center, double radius, const std::string& material) {
  return fmt::format(R"(, {{"type": "sphere", "center": {}, "radius": {}, "material": {{{}}}}})",
                     json(center), radius, material);
}

/// Fresnel's reflectance from air, averaged over diffuse light.
double diffuse_reflectance(double ior) {
  constexpr int steps = 2000;
  double sum = 0;
  for (int i = 0; i < steps; ++i) {
    const double outer = (i + 0.5) / steps, inner = std::sqrt(1 - (1 - outer * outer) / (ior * ior));
    const double s = (outer - ior * inner) / (outer + ior * inner),
                 p = (ior * outer - inner) / (ior * outer + inner);
    sum += (s * s + p * p) * outer / steps;
  }
  return sum;
}

double rms_difference(const Image& a, const Image& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.values().size(); ++i) sum += std::pow(a.values()[i] - b.values()[i], 2);
  return std::sqrt(sum / static_cast<double>(a.values().size()));
}

}  // namespace

TEST_CASE("a matte floor under water has the radiance that crossing the surface twice leaves") {
  const auto [ior, kd] = GENERATE(table<double, double>({{1.33, 0.05}, {1.6, 0.5}}));
  const double passed = 1 - std::pow((ior - 1) / (ior + 1), 2);
  const double kept = 1 - (1 - diffuse_reflectance(ior)) / (ior * ior);
  const Image image = FromAbove{.eye = 2}.of(
      R"({"type": "directional", "direction": [0.02, -1, 0]})",
      floor_of(fmt::format(R"("kd": {})", kd)) +
          wide_box(-0.1, 0.2, fmt::format(R"("kt": 1, "fresnel": true, "ior": {})", ior)));
  CHECK(mean_of(image) == grey(kd * passed * passed / (ior * ior) / (1 - kd * kept), 0.03));
}

TEST_CASE("a camera under water starts in it") {
  const std::string objects =
      floor_of(R"("ke": 1)") + wide_box(-1, 3, R"("kt": 1, "ior": 1.33, "absorption": 0.4)");
  const std::string integrator = GENERATE("path", "whitted");
  CHECK(mean_of(FromAbove{.eye = 2, .samples = 4}.of("", objects, {"/render/integrator=" + integrator})) ==
        grey(std::exp(-0.8), 1e-3));
}

TEST_CASE("rough metal is lit through a slab as without it") {
  const std::string metal = floor_of(
      fmt::format(R"("model": "ggx", "kd": 0.9, "metallic": 1, "roughness": {})", GENERATE(0.3, 0.7)));
  CHECK(mean_of(FromAbove().of(noon, metal + wide_box(2, 2.1, R"("kt": 1)"))) ==
        Near{mean_of(FromAbove().of(noon, metal)), 0.03});
}

TEST_CASE("a thin pane before a small lamp adds no noise") {
  const std::string lamp =
      R"({"type": "area", "corner": [-0.1, 3, -0.1], "edges": [[0.2, 0, 0], [0, 0, 0.2]], "color": 750})";
  const std::string pane =
      R"(, {"type": "polygon", "corners": [[-9, 2, 9], [9, 2, 9], [9, 2, -9], [-9, 2, -9]],
                                 "material": {"kt": 1, "thin": true}})";
  CHECK(differing_pixels(FromAbove().of(lamp, grey_floor + pane), FromAbove().of(lamp, grey_floor), 0.005) ==
        0);
}

TEST_CASE("adaptive sampling waits for rare light") {
  const std::string objects =
      grey_floor + ball({0, 2, 0}, 0.1, R"("ke": 200)") + ball({0, 2, 0}, 0.4, R"("kt": 1, "ior": 1.01)");
  const FromAbove view{.size = 32, .samples = 2048};
  CHECK(mean_of(view.of("", objects, {"/render/noise_target=0.02"})) ==
        Near{mean_of(view.of("", objects)), 0.05});
}

TEST_CASE("a visible lamp in ink is dimmed by the ink before it") {
  const std::string integrator = GENERATE("path", "whitted");
  const std::string lamp =
      R"({"type": "area", "corner": [-2, -0.7, -2], "edges": [[0, 0, 4], [4, 0, 0]], "visible": true})";
  const std::string ink = wide_box(-9, 0, R"("kt": 1, "ior": 1, "absorption": 1.5)").substr(1);
  CHECK(mean_of(FromAbove{.samples = 4}.of(lamp, ink, {"/render/integrator=" + integrator})) ==
        grey(std::exp(-1.5 * 0.7), 1e-3));
}

TEST_CASE("smooth normals let no light under a lid") {
  const std::string integrator = GENERATE("path", "whitted");
  const std::string objects =
      R"({"type": "mesh", "vertices": [[-2, 0, 2], [2, 0, 2], [2, 0, -2], [-2, 0, -2]],
      "faces": [[0, 1, 2], [0, 2, 3]], "normals": [[-1, 2, 1], [1, 2, 1], [1, 2, -1], [-1, 2, -1]]},
      {"type": "plane", "point": [0, 0.06, 0], "normal": [0, 1, 0], "material": {"kd": 0}})";
  CHECK(mean_of(FromAbove{.eye = 0.03, .samples = 4}.of(R"({"type": "directional", "direction": [3, -1, 0]})",
                                                        objects, {"/render/integrator=" + integrator})) ==
        Vec3{});
}

TEST_CASE("beads far away take no photons from a bead's caustic") {
  const FromAbove view{.eye = 0.3, .height = 1, .size = 32, .samples = 8};
  std::string beads = grey_floor + ball({0, 0.75, 0}, 0.25, R"("kt": 1)");
  const Image alone = view.of(noon, beads);
  for (int i = 1; i < 30; ++i) beads += ball({60.0 * i, 0.75, 0}, 0.25, R"("kt": 1)");
  const Image among = view.of(noon, beads);
  CHECK(mean_of(among) == Near{mean_of(alone), 0.03});
  // The middle of its shadow would be black without them.
  CHECK(pixel_of(among, 16, 16) == Near{pixel_of(alone, 16, 16), 0.2});
  CHECK(pixel_of(among, 16, 16).x() > 0.25);
}

TEST_CASE("photons do not leak under a wall") {
  // The sun shines through a slab onto the floor left of the wall. A roof shades the right.
  const std::string objects = grey_floor + wide_box(3, 3.1, R"("kt": 1)") + R"(,
      {"type": "polygon", "corners": [[0, -1, -9], [0, 2, -9], [0, 2, 9], [0, -1, 9]], "material": {"kd": 0}},
      {"type": "polygon", "corners": [[0, 2, -9], [9, 2, -9], [9, 2, 9], [0, 2, 9]], "material": {"kd": 0}})";
  const Image image = FromAbove{.samples = 8}.of(noon, objects, {"/render/photon_radius=0.3"});
  // So wide a radius holds more photons than a sample reads, so one pixel needs many samples.
  const Image fine = FromAbove{.samples = 128}.of(noon, objects, {"/render/photon_radius=0.3"});
  CHECK(pixel_of(fine, 2, 8) == grey(0.5, 0.05));
  Vec3 column;
  for (int y = 0; y < image.height(); ++y) column += pixel_of(image, 2, y) / image.height();
  CHECK(column == grey(0.5, 0.05));
  CHECK(pixel_of(image, 8, 8).x() < 0.005);
}

TEST_CASE("a glowing panel in the plane of the ceiling lights the floor") {
  const std::string panel =
      R"(, {"type": "polygon", "corners": [[0, 2, 0], [3, 2, 0], [3, 2, 1], [0, 2, 1]], "material": {"ke": 5}})";
  const std::string ceiling =
      R"(, {"type": "plane", "point": [0, 2, 0], "normal": [0, -1, 0], "material": {"kd": 0}})";
  const std::string objects = grey_floor + (GENERATE(true, false) ? panel + ceiling : ceiling + panel);
  CHECK(mean_of(FromAbove{.height = 1e-3}.of("", objects)) ==
        grey(0.5 * 5 * corner_form_factor(1.5, 0.5), 0.02));
}

TEST_CASE("many lamps give the sum of their light, for few shadow rays") {
  Random random(5);
  std::string lamps = R"({"type": "sphere", "position": [0, 2, 0], "radius": 0.2})";
  for (int i = 0; i < 300; ++i) {
    lamps +=
        fmt::format(R"(, {{"type": "{}, "position": {}, "color": {}, "attenuation": [0, 0, 1]}})",
                    i % 3 == 0 ? R"(spot", "direction": [0.3, -1, 0], "cutoff": 50)" : "point\"",
                    json({random.between(-12, 12), 0.7, random.between(-12, 12)}), random.between(0.1, 0.6));
  }
  const FromAbove view{.eye = 0.3, .height = 20};
  const Image summed = view.of(lamps, grey_floor, {"/render/integrator=whitted"}),
              picked = view.of(lamps, grey_floor);
  CHECK(mean_of(picked) == Near{mean_of(summed), 0.01});
  // Picking among them blindly would leave several times this.
  CHECK(rms_difference(picked, summed) < 0.1 * mean_of(summed).x());
}

TEST_CASE("the clamp limits indirect light, and leaves direct light alone") {
  const std::string sun = R"({"type": "directional", "direction": [-1, -1, 0], "color": 100})";
  const std::string wall =
      R"(, {"type": "box", "min": [-3, 0, -9], "max": [-2, 9, 9], "material": {"kd": 0.9}})";
  const FromAbove view{.size = 4};
  const double direct = 50 * std::sqrt(0.5);
  CHECK(mean_of(view.of(sun, grey_floor + wall)).x() > 1.2 * direct);
  CHECK(mean_of(view.of(sun, grey_floor + wall, {"/render/clamp=0.01"})) == grey(direct, 0.01));
}

}  // namespace glint::testing
