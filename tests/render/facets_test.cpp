#include <complex>

#include "render/rendering.hpp"

// What highlights reflect in all: over their base, of metals and films, and through a leaf.
namespace glint::testing {
namespace {

const std::string plain_sky = R"("background": 1, "ambient": 0, "lights": [])";

Settings with_integrator(const std::string& integrator, int samples = 1) {
  return {"/render/integrator=" + integrator, fmt::format("/render/samples={}", samples)};
}

std::string sun_from(Vec3 to_light) {
  return R"("background": 0, "ambient": 0, "lights": [{"type": "directional", "direction": )" +
         json(-to_light) + "}]";
}

Vec3 floor_seen(const std::string& material, const std::string& members, Vec3 view,
                const Settings& settings) {
  return seen(members + R"(, "objects": [)" + floor_of(material) + "]", view, -view, settings);
}

/// Fresnel's amplitudes, in complex numbers.
double exact_reflectance(std::complex<double> index, double cosine) {
  const std::complex<double> within = std::sqrt(index * index - (1 - cosine * cosine));
  return (std::norm((cosine - within) / (cosine + within)) +
          std::norm((index * index * cosine - within) / (index * index * cosine + within))) /
         2;
}

/// pi f (n.l) of white GGX facets with Heitz's height-correlated masking, on a floor whose u is x.
double ggx_facets(Vec3 l, Vec3 v, double slope_x, double slope_z) {
  const Vec3 h = normalized(l + v);
  const auto lambda = [&](Vec3 w) {
    return (std::hypot(slope_x * w.x(), w.y(), slope_z * w.z()) / w.y() - 1) / 2;
  };
  const double facets =
      1 / (slope_x * slope_z * std::pow(std::hypot(h.x() / slope_x, h.y(), h.z() / slope_z), 4));
  return facets / (1 + lambda(l) + lambda(v)) / (4 * v.y());
}

}  // namespace

TEST_CASE("white metal, white plastic and their mixes vanish in a furnace, in any model") {
  const std::string model = GENERATE(
      as<std::string>{}, R"("model": "ggx", "roughness": 1)", R"("model": "ggx", "roughness": 0.37)",
      R"("model": "beckmann", "roughness": 0.85)", R"("model": "ward", "roughness": 0.4, "roughness_v": 0.7)",
      R"("roughness": 0.3, "roughness_anisotropy": 0.8, "anisotropy_rotation": 30)",
      R"("model": "blinn_phong", "phong_exponent": 25)", R"("model": "phong", "phong_exponent": 6)");
  const std::string colors =
      GENERATE(as<std::string>{}, R"("metallic": 1)", R"("ks": 0.3)",
               R"("ks": 0.04, "metallic": 0.5, "clearcoat": 1, "clearcoat_roughness": 0.8)");
  for (const double polar : {5.0, 72.0}) {
    INFO(model << colors << " at " << polar);
    CHECK(floor_seen(fmt::format(R"("kd": 1, {}, {})", model, colors), plain_sky, tilted(polar, 50),
                     with_integrator("path", 4096)) == grey(1, 0.01));
  }
}

TEST_CASE("Lafortune's lobes take from a white base what they reflect") {
  const std::string material = R"("model": "lafortune", "kd": 1, "ks": 0.5,
      "lobes": [{"c": [-1, -0.8, 0.9], "exponent": 9}, {"c": [0.5, 0.5, 1], "exponent": 2, "weight": 0.3}])";
  CHECK(floor_seen(material, plain_sky, tilted(40), with_integrator("path", 4096)) == grey(1, 0.01));
}

TEST_CASE("a path sees facets with height-correlated masking") {
  // Light that bounces again scales the lobe by the view alone, so it drops out of a ratio.
  const std::string metal = R"("model": "ggx", "kd": 1, "metallic": 1, "roughness": 0.8)";
  const Vec3 v = tilted(78), low = tilted(82, 160), high = tilted(10, 60);
  const auto lit = [&](Vec3 l) { return floor_seen(metal, sun_from(l), v, with_integrator("path")).x(); };
  CHECK(lit(low) / lit(high) ==
        Approx(ggx_facets(low, v, 0.64, 0.64) / ggx_facets(high, v, 0.64, 0.64)).epsilon(1e-3));
}

TEST_CASE("white and saturated plastic keep a white highlight under paths") {
  const Vec3 up{0, 1, 0};
  const auto shown = [&](const std::string& material) {
    return floor_seen(R"("kd": [1, 0, 0], )" + material, sun_from(up), up, with_integrator("path"));
  };
  const double peak = 0.04 / (4 * std::pow(0.3, 4));
  CHECK(shown(R"("model": "ggx", "ks": 0.04, "roughness": 0.3)") == Near{{0.96 + peak, peak, peak}, 0.002});
  // Head-on, Phong's lobe reflects 2 ks / (exponent + 2) in all.
  CHECK(shown(R"("model": "phong", "ks": 0.5, "phong_exponent": 18)") == Near{{0.95 + 0.5, 0.5, 0.5}, 0.002});
}

TEST_CASE("under Whitted, plastic with fresnel mirrors as far as it is smooth, at its base's cost") {
  const std::string plastic =
      R"("model": "ggx", "ks": 0.04, "fresnel": true, "kd": [1, 0, 0], "roughness": )";
  const std::string sky = R"("background": [0, 0, 1], "ambient": 1, "lights": [])";
  for (const double polar : {0.0, 70.0}) {
    const double share = 0.04 + 0.96 * std::pow(1 - tilted(polar).y(), 5);
    CHECK(floor_seen(plastic + "0", sky, tilted(polar), {}) == Near{{1 - share, 0, share}, 1e-4});
    CHECK(floor_seen(plastic + "0.5", sky, tilted(polar), {}) == Near{{1, 0, 0}});
  }
}

TEST_CASE("a conductor reflects by Fresnel's equations, as a mirror and in its highlight") {
  const std::string integrator = GENERATE("whitted", "path");
  const std::string metal = R"("conductor": {"eta": [0.2, 1.5, 3], "k": [4, 0, 3]})";
  for (const double polar : {0.0, 55.0, 83.0}) {
    INFO(integrator << " at " << polar);
    const Vec3 v = tilted(polar), l = tilted(polar, 180);
    const Vec3 exact{exact_reflectance({0.2, 4}, v.y()), exact_reflectance({1.5, 0}, v.y()),
                     exact_reflectance({3, 3}, v.y())};
    CHECK(floor_seen(metal, plain_sky, v, with_integrator(integrator)) == Near{exact, 1e-4});
    if (polar < 80) {
      CHECK(floor_seen(metal + R"(, "roughness": 0.2)", sun_from(l), v, with_integrator(integrator)) ==
            Near{exact * ggx_facets(l, v, 0.04, 0.04), 0.006});
    }
  }
}

TEST_CASE("named metals have their known colours") {
  // From Akenine-Moeller et al., "Real-Time Rendering", table 9.2. Measurements differ by a few hundredths.
  for (const auto& [name, color] : {std::pair{"gold", Vec3{1, 0.782, 0.344}},
                                    {"silver", Vec3{0.972, 0.960, 0.915}},
                                    {"aluminum", Vec3{0.913, 0.922, 0.924}},
                                    {"copper", Vec3{0.955, 0.638, 0.538}},
                                    {"iron", Vec3{0.562, 0.565, 0.578}}}) {
    CHECK(floor_seen(fmt::format(R"("conductor": "{}")", name), plain_sky, {0, 1, 0}, {}) ==
          Near{color, 0.15});
  }
  for (const char* bad : {R"("conductor": "glod")", R"("conductor": 1)", R"("conductor": {"eta": 0, "k": 0})",
                          R"("conductor": {"eta": 1})", R"("conductor": "gold", "model": "phong")"})
    CHECK_THROWS_WITH(described(R"("objects": [)" + floor_of(bad) + "]"), contains("conductor"));
}

TEST_CASE("brushed facets are rougher along their turned tangent") {
  const std::string metal = R"("kd": 1, "metallic": 1, "roughness": 0.4, "roughness_anisotropy": 0.6)";
  const double along = 0.16 + 0.84 * 0.36;
  const Vec3 v = tilted(35, 20), l = tilted(50, 170);
  CHECK(floor_seen(metal, sun_from(l), v, {}) == grey(ggx_facets(l, v, along, 0.16), 1e-3));
  // From u, which is x, towards v, which is -z.
  CHECK(floor_seen(metal + R"(, "anisotropy_rotation": 30)", sun_from(tilted(50, 200)), tilted(35, 50), {}) ==
        grey(ggx_facets(l, v, along, 0.16), 1e-3));
}

TEST_CASE("a film's waves cancel at a quarter of their length, and add up at a half") {
  const std::string integrator = GENERATE("whitted", "path");
  // Of index 1.5 on a base of 2.25, so that both faces reflect 0.04, and the base alone 0.148.
  const auto green = [&](double nanometres, double polar) {
    const std::string material = fmt::format(
        R"("ks": 0.148, "roughness": 0, "iridescence": 1, "iridescence_ior": 1.5, "iridescence_thickness": {})",
        nanometres);
    return floor_seen(material, plain_sky, tilted(polar), with_integrator(integrator, 256)).y();
  };
  CHECK(green(540 / 1.5 / 4, 0) < 0.005);
  CHECK(green(540 / 1.5 / 2, 0) == Approx(0.148).epsilon(0.05));
  CHECK(green(0, 0) == Approx(0.148).epsilon(0.01));
  // Too thick for fringes, the faces add their light.
  CHECK(green(50'000, 0) == Approx(2 * 0.04 / 1.04).epsilon(0.01));
}

TEST_CASE("a film makes no light, over paint, metal or glass") {
  const std::string base = GENERATE(as<std::string>{}, R"("kd": 1)", R"("kd": 1, "metallic": 1)",
                                    R"("kt": 1, "thin": true, "fresnel": true)");
  const Vec3 color = floor_seen(base + R"(, "roughness": 0.4, "iridescence": 1, "iridescence_ior": 1.8)",
                                plain_sky, tilted(50), with_integrator("path", 4096));
  INFO(base);
  CHECK(max_component(color) == Approx(1).epsilon(0.01));
}

TEST_CASE("a translucent sheet shares its diffuse light between its sides") {
  const std::string integrator = GENERATE("whitted", "path");
  const std::string leaf = R"("kd": [0.2, 0.8, 0.4], "diffuse_transmission": 0.25)";
  const Settings settings = with_integrator(integrator, 1024);
  const Vec3 kd{0.2, 0.8, 0.4}, view = tilted(30);
  CHECK(floor_seen(leaf, sun_from(tilted(60)), view, settings) == Near{kd * (0.75 * 0.5), 0.005});
  CHECK(floor_seen(leaf, sun_from(tilted(120)), view, settings) == Near{kd * (0.25 * 0.5), 0.005});
  CHECK(floor_seen(leaf + R"(, "diffuse_transmission_color": [1, 0, 0])", sun_from(tilted(120)), view,
                   settings) == Near{{0.25 * 0.5, 0, 0}, 0.005});
}

TEST_CASE("a white translucent ball vanishes in a furnace, and lets out all of a lamp's light") {
  const std::string ball =
      R"(, "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"kd": 1,
      "diffuse_transmission": 0.6)";
  const Settings settings{"/render/integrator=path", "/render/samples=16384", "/render/max_depth=100"};
  const auto shown = [&](const std::string& members) {
    return seen(members, {0.3, 0, 5}, {0, 0, -1}, settings);
  };
  CHECK(shown(plain_sky + ball + R"(, "model": "ggx", "ks": 0.04}}])") == grey(1, 0.02));
  CHECK(
      shown(
          R"("background": 0, "lights": [{"type": "point", "position": [0, 0, 0], "attenuation": [0, 0, 1]}])" +
          ball + "}}]") == grey(1, 0.02));
}

}  // namespace glint::testing
