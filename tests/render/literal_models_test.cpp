#include "formats/foreign/palette.hpp"
#include "render/rendering.hpp"

// The models of Mitsuba and pbrt, against their formulas written in angles, and against furnaces.
namespace glint::testing {
namespace literal_models {

const std::string furnace = R"("background": 1, "ambient": 0, "lights": [])";
const Settings by_paths{"/render/integrator=path", "/render/samples=4096", "/render/caustics=paths"};

std::string sun(Vec3 to_light) {
  return R"("background": 0, "ambient": 0, "lights": [{"type": "directional", "direction": )" +
         json(-to_light) + "}]";
}

/// A square at y = 0 whose u is x.
Vec3 sheet_seen(const std::string& material, const std::string& around, Vec3 view, const Settings& settings) {
  return seen(
      around +
          R"(, "objects": [{"type": "polygon", "corners": [[-9, 0, 8], [9, 0, 8], [9, 0, -9], [-9, 0, -9]],
      "uvs": [[0, 0], [1, 0], [1, 1], [0, 1]], "material": {)" +
          material + "}}]",
      view, -view, settings);
}

/// pi f (n.l), which both integrators have to show under a sun.
void check_sunlit(const std::string& material, Vec3 l, Vec3 v, double expected, double tolerance = 1e-3) {
  INFO(material);
  CHECK(sheet_seen(material, sun(l), v, {"/render/integrator=path"}) == grey(expected, tolerance));
  CHECK(sheet_seen(material, sun(l), v, {}) == grey(expected, tolerance));
}

double glass_share(double cosine, double index) {
  const double in = std::acos(cosine), sine = std::sin(in) / index;
  if (sine >= 1) return 1;
  const double out = std::asin(sine);
  return (std::pow(std::sin(in - out) / std::sin(in + out), 2) +
          std::pow(std::tan(in - out) / std::tan(in + out), 2)) /
         2;
}

struct Slopes {
  double x, z;
  bool gaussian = false, correlated = false;

  double distribution(Vec3 h) const {
    const double spread = (std::pow(h.x() / x, 2) + std::pow(h.z() / z, 2)) / (h.y() * h.y());
    return (gaussian ? std::exp(-spread) : std::pow(1 + spread, -2)) / (pi * x * z * std::pow(h.y(), 4));
  }
  double lambda(Vec3 w) const {
    const double a = std::abs(w.y()) / std::hypot(x * w.x(), z * w.z());
    return gaussian ? (std::exp(-a * a) / (a * std::sqrt(pi)) - std::erfc(a)) / 2
                    : (std::hypot(1, 1 / a) - 1) / 2;
  }
  double masking(Vec3 l, Vec3 v) const {
    return 1 / (correlated ? 1 + lambda(l) + lambda(v) : (1 + lambda(l)) * (1 + lambda(v)));
  }
  double reflected(Vec3 l, Vec3 v) const {
    return pi * distribution(normalized(l + v)) * masking(l, v) / (4 * v.y());
  }
  /// Into an index, as radiance over its square.
  double refracted(Vec3 l, Vec3 v, double index) const {
    const Vec3 between = v + l * index, h = normalized(between * (between.y() < 0 ? -1.0 : 1.0));
    if (dot(v, h) <= 0 || dot(l, h) >= 0) return 0;
    return pi * distribution(h) * masking(l, v) * (1 - glass_share(dot(v, h), index)) * index * index *
           dot(v, h) * -dot(l, h) / (dot(between, between) * v.y());
  }
  std::string keys() const {
    return fmt::format(
        R"("model": "microfacet", "slope": {}, "slope_v": {}, "distribution": "{}", "correlated_masking": {})",
        x, z, gaussian ? "beckmann" : "ggx", correlated);
  }
};

/// Over the sphere, divided by pi.
double albedo_of(const std::function<double(Vec3)>& value_at) {
  constexpr int side = 160;
  double total = 0;
  for (int i = 0; i < side * side; ++i) {
    const int row = i / side;
    const double polar = 180 * (row + 0.5) / side;
    total += value_at(tilted(polar, 360 * (i % side + 0.5) / side)) * std::sin(radians(polar));
  }
  return total * 2 * pi / (side * side);
}

TEST_CASE("single-bounce facets reflect and refract by Walter's formulas, for lights and for paths") {
  const Slopes slopes{0.35, 0.7, GENERATE(false, true), GENERATE(false, true)};
  const Vec3 v = tilted(65, 20), l = tilted(70, 170);
  INFO(slopes.keys());
  const std::string metal = slopes.keys() + R"(, "facets": "mirror", "ks": 0.8)";
  check_sunlit(metal, l, v, 0.8 * slopes.reflected(l, v), 0.005);
  CHECK(sheet_seen(metal, furnace, v, by_paths) ==
        grey(albedo_of([&](Vec3 w) { return w.y() > 0 ? 0.8 * slopes.reflected(w, v) : 0; }), 0.01));

  const std::string glass = slopes.keys() + R"(, "ks": 0.9, "kt": 0.6)";
  const auto value_at = [&](Vec3 w) {
    return w.y() > 0 ? 0.9 * slopes.reflected(w, v) * glass_share(dot(v, normalized(v + w)), 1.5)
                     : 0.6 * slopes.refracted(w, v, 1.5);
  };
  const Vec3 below = tilted(140, 195);
  CHECK(sheet_seen(glass, sun(l), v, by_paths) == grey(value_at(l), 0.005));
  CHECK(sheet_seen(glass, sun(below), v, by_paths) == grey(value_at(below) / (1.5 * 1.5), 0.005));
  CHECK(sheet_seen(glass, furnace, v, by_paths) == grey(albedo_of(value_at), 0.01));
}

TEST_CASE("slopes follow their textures and scales") {
  const Vec3 v = tilted(40), l = tilted(30, 160);
  const std::string mirror = R"("model": "microfacet", "facets": "mirror", )";
  check_sunlit(mirror + R"("slope": {"type": "checker", "low": 0.09, "high": 0}, "slope_scale": "root")", l,
               v, Slopes{0.3, 0.3}.reflected(l, v));
  check_sunlit(mirror + R"("slope": 1, "slope_scale": "logarithmic")", l, v,
               Slopes{1.62142, 1.62142}.reflected(l, v));
  CHECK(sheet_seen(mirror + R"("slope": {"type": "checker", "high": 0.5}, "ks": 0.7)", furnace, v,
                   by_paths) == grey(0.7, 1e-3));
}

TEST_CASE("smooth facets tint what they reflect and what they pass apart") {
  const Vec3 v = tilted(70);
  const double f = glass_share(v.y(), 1.5), pane = 2 * f / (1 + f);
  for (const Settings& settings : {by_paths, Settings{}}) {
    const auto shown = [&](const std::string& keys) {
      return sheet_seen(R"("model": "microfacet", )" + keys, furnace, v, settings);
    };
    CHECK(shown(R"("ks": [1, 0, 0], "kt": [0, 1, 0])") == Near{{f, 1 - f, 0}, 2e-3});
    CHECK(shown(R"("ks": [1, 0, 0], "kt": [0, 1, 0], "thin": true)") == Near{{pane, 1 - pane, 0}, 2e-3});
    CHECK(shown(R"("base": "uber", "ks": 0, "slope": 0.3, "km": [1, 0, 0], "kt": [0, 1, 0])") ==
          Near{{f, 1 - f, 0}, 2e-3});
    CHECK(shown(R"("base": "uber", "ks": 0, "km": 0.5)") == grey(f / 2, 2e-3));
    CHECK(shown(R"("conductor": {"eta": 1.5, "k": 0}, "ks": 0.5)") == grey(f / 2, 2e-3));
    CHECK(sheet_seen(R"("model": "microfacet", "facets": "colored", "ks": [0.9, 0.5, 0.1])", furnace,
                     tilted(0.1), settings) == Near{{0.9, 0.5, 0.1}, 1e-3});
  }
}

TEST_CASE("a coat turns light back to its base, again and again") {
  const Vec3 v = tilted(60), l = tilted(35, 70);
  const double returned =
      albedo_of([](Vec3 w) { return w.y() > 0 ? w.y() * glass_share(w.y(), 1 / 1.5) : 0; });
  const double once =
      0.6 * l.y() * (1 - glass_share(v.y(), 1.5)) * (1 - glass_share(l.y(), 1.5)) / (1.5 * 1.5);
  const std::string paint = R"("model": "microfacet", "kd": 0.6, "base": )";
  check_sunlit(paint + R"("plastic")", l, v, once / (1 - returned), 0.01);
  check_sunlit(paint + R"("nonlinear_plastic")", l, v, once / (1 - 0.6 * returned), 0.01);
  const auto within = [](Vec3 w) { return std::sqrt(1 - (1 - w.y() * w.y()) / (1.5 * 1.5)); };
  check_sunlit(paint + R"("coated", "coat_bounces": 1, "coat_thickness": 0.3)", l, v,
               once * std::exp(-0.3 / within(v) - 0.3 / within(l)), 0.01);
  // A varying slope takes another table, which has to agree.
  CHECK(sheet_seen(paint + R"("coated", "slope": {"type": "checker", "low": 0.2})", sun(l), v, {}) ==
        Near{sheet_seen(paint + R"("coated", "slope": 0.2)", sun(l), v, {}), 0.01});

  const std::string metal = R"("base": "coated_metal", "facets": "mirror")";
  for (const std::string& white : {std::string(R"("base": "coated", "kd": 1)"), metal,
                                   metal + R"(, "base_slope": 0.1, "distribution": "beckmann")",
                                   metal + R"(, "slope": 0.02, "base_slope": 0.02)"}) {
    INFO(white);
    CHECK(sheet_seen(R"("model": "microfacet", )" + white, furnace, tilted(30), by_paths) == grey(1, 0.015));
  }
}

TEST_CASE("substrates and dusty surfaces shape their diffuse light") {
  const Vec3 v = tilted(60), l = tilted(35, 50), h = normalized(l + v);
  const auto edge = [](Vec3 w) { return 1 - std::pow(1 - w.y() / 2, 5); };
  const double shine =
      Slopes{0.4, 0.4}.distribution(h) * (0.2 + 0.8 * std::pow(1 - dot(l, h), 5)) / (4 * dot(l, h) * l.y());
  check_sunlit(R"("model": "microfacet", "base": "substrate", "kd": 0.5, "ks": 0.2, "slope": 0.4)", l, v,
               l.y() * (28.0 / 23 * 0.5 * 0.8 * edge(l) * edge(v) + pi * shine));
  const double variance = std::pow(radians(30), 2);
  check_sunlit(R"("kd": 0.5, "oren_nayar": 30)", l, v,
               0.5 * l.y() *
                   (1 - variance / (2 * (variance + 0.33)) +
                    0.45 * variance / (variance + 0.09) * std::cos(radians(50)) * std::sin(radians(60)) *
                        std::tan(radians(35))));
}

TEST_CASE("the principled model is the sum of Burley's lobes") {
  const Vec3 v = tilted(70), l = tilted(55, 150), h = normalized(l + v), below = tilted(125, 170);
  const auto weight = [](double cosine) { return std::pow(1 - cosine, 5); };
  const double retro = 2 * 0.6 * std::pow(dot(l, h), 2), of_l = weight(l.y()), of_v = weight(v.y()),
               of_h = weight(dot(l, h));
  const double matte =
      0.5 * l.y() * ((1 - of_l / 2) * (1 - of_v / 2) + retro * (of_l + of_v + of_l * of_v * (retro - 1)));
  const double aspect = std::sqrt(1 - 0.9 * 0.5), glass = glass_share(dot(l, h), 1.5);
  const Slopes slopes{0.36 / aspect, 0.36 * aspect};
  const double coat = -0.99 / (std::log(0.01) * (1 - 0.99 * h.y() * h.y())) * (0.04 + 0.96 * of_h) *
                      Slopes{0.25, 0.25}.masking(l, v) * l.y() / 4;
  const std::string keys =
      R"("model": "principled", "kd": 0.5, "roughness": 0.6, "roughness_anisotropy": 0.5, )";
  check_sunlit(keys + R"("metallic": 0.3, "sheen": 0.8, "clearcoat": 0.7)", l, v,
               0.7 * (matte + 0.8 * pi * of_h * l.y()) + 0.7 * coat +
                   slopes.reflected(l, v) * (0.7 * glass + 0.3 * (0.5 + 0.5 * of_h)));
  CHECK(sheet_seen(keys + R"("specular_transmission": 0.4)", sun(below), v, by_paths) ==
        grey(0.4 * std::sqrt(0.5) * slopes.refracted(below, v, 1.5) / (1.5 * 1.5), 0.005));

  const std::string leaf =
      keys + R"("thin": true, "specular_transmission": 0.4, "diffuse_transmission": 0.25)";
  CHECK(sheet_seen(leaf, sun(l), v, by_paths) ==
        grey(0.6 * 0.75 * matte + 0.4 * glass * slopes.reflected(l, v), 0.005));
  const Vec3 image{below.x(), -below.y(), below.z()};
  const double finer = std::pow(0.65 * 1.5 - 0.35, 2);
  const double passed = (1 - glass_share(dot(v, normalized(v + image)), 1.5)) *
                        Slopes{slopes.x * finer, slopes.z * finer}.reflected(image, v);
  CHECK(sheet_seen(leaf, sun(below), v, by_paths) ==
        grey(0.5 * (0.6 * 0.25 * image.y() + 0.4 * passed), 0.005));
}

TEST_CASE("a lamp in a bulb of relative indices is as bright as in one of absolute indices") {
  const auto bulb = [](const std::string& outer, const std::string& inner) {
    const auto ball = [](double radius, const std::string& material) {
      return fmt::format(R"({{"type": "sphere", "center": [0, 0, 0], "radius": {}, "material": {{{}}}}})",
                         radius, material);
    };
    const std::string glass = R"("model": "microfacet", "kt": 1, )";
    return seen(R"("background": 0, "lights": [], "objects": [)" + ball(1, glass + outer) + "," +
                    ball(0.8, glass + inner) + "," + ball(0.5, R"("ke": 1)") + "]",
                {0, 0, 3}, {0, 0, -1}, by_paths);
  };
  const Near two_faces = grey(0.96 * 0.96 / (1 - 0.04 * 0.04), 0.005);
  CHECK(bulb(R"("ior": 1.5)", R"("ior": 1, "priority": 1)") == two_faces);
  CHECK(bulb(R"("relative_ior": true)", R"("ior": 0.6667, "relative_ior": true)") == two_faces);
  CHECK(bulb(R"("relative_ior": true)", R"("flipped": true, "relative_ior": true)") == two_faces);
}

TEST_CASE("pbrt's translucent sheet is the sum of its terms") {
  const Vec3 v = tilted(40), l = tilted(GENERATE(30, 150), 170);
  SceneDescription scene = described(
      fmt::format(
          R"("camera": {{"eye": {}, "look": {}, "fov": 0.001}}, "render": {{"width": 1, "height": 1}}, {}, "objects": [{}])",
          json(v), json(-v), sun(l), floor_of(R"("kd": 0)")),
      by_paths);
  const auto tint = [](float value) { return foreign::Tint{Color::all(value)}; };
  const MaterialDraft sheet =
      foreign::Palette(scene.textures, scene.materials)
          .translucent(tint(0.9F), tint(0.5F), {{0.4F}, {0.4F}}, tint(0.7F), tint(0.8F));
  scene.materials.at(0) = sheet;
  const Slopes slopes{0.4, 0.4};
  CHECK(mean_of(rendered(scene)) ==
        grey(l.y() > 0 ? 0.7 * (0.9 * l.y() +
                                0.5 * slopes.reflected(l, v) * glass_share(dot(v, normalized(v + l)), 1.5))
                       : 0.8 * (0.9 * -l.y() + 0.5 * slopes.refracted(l, v, 1.5) / (1.5 * 1.5)),
             0.03));
}

TEST_CASE("exact bumps are in the scene's units, and shadowed ones dim grazing light") {
  // The heights rise by 0.5 a unit of the scene, on a plane whose own units are twice as long.
  const Vec3 l = tilted(80, 180), v = tilted(10), normal = normalized(Vec3{-0.5, 1, 0});
  const auto shown = [&](const std::string& rule, Vec3 view) {
    return seen(
        sun(l) +
            R"(, "objects": [{"type": "polygon", "corners": [[-1, 0, 1], [1, 0, 1], [1, 0, -2], [-1, 0, -2]],
        "uvs": [[0, 0], [1, 0], [1, 1], [0, 1]], "transform": [{"scale": 2}],
        "material": {"kd": 1, "bump": {"type": "gradient", "strength": 2}, "relief": ")" +
            rule + R"("}}])",
        view, -view);
  };
  CHECK(shown("exact", v) == grey(dot(normal, l), 0.005));
  CHECK(shown("shadowed", v) ==
        grey(dot(normal, l) * 2 / (1 + std::sqrt(1 + 0.25 / 8 * std::pow(std::tan(radians(80)), 2))), 0.005));
  CHECK(shown("shadowed", tilted(80)) == Near{Vec3{}});
}

}  // namespace literal_models
}  // namespace glint::testing
