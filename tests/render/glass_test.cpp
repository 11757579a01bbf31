#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// Fresnel's sine and tangent laws, for a ray that arrives at `degrees` and goes on into `relative_ior`.
double reflectance(double degrees, double relative_ior) {
  const double in = radians(degrees), out = std::asin(std::sin(in) / relative_ior);
  return (std::pow(std::sin(in - out) / std::sin(in + out), 2) +
          std::pow(std::tan(in - out) / std::tan(in + out), 2)) /
         2;
}

/// Red above the floor and green below it, so a colour holds the reflected and the transmitted share.
Vec3 shares(const std::string& material, Vec3 eye, const Settings& settings = {}) {
  return seen(R"("objects": [)" + floor_of(material) + R"(,
      {"type": "plane", "point": [0, 5, 0], "normal": [0, 1, 0], "material": {"ke": [1, 0, 0]}},
      {"type": "plane", "point": [0, -5, 0], "normal": [0, 1, 0], "material": {"ke": [0, 1, 0]}}])",
              eye, -eye, settings);
}

/// A wide slab between two heights.
std::string slab(double low, double high, const std::string& material) {
  return fmt::format(R"({{"type": "box", "min": [-50, {}, -50], "max": [50, {}, 50], "material": {{{}}}}})",
                     low, high, material);
}

/// Where a ray from [0, 4, 0] at `degrees` from straight down meets y = 0, after the objects.
double landing(const std::string& objects, double degrees) {
  const std::string ruler =
      floor_of(R"("ke": {"type": "gradient", "projection": "solid", "scale": 0.1, "strength": 10})");
  return seen(R"("objects": [)" + ruler + ", " + objects + "]", {0, 4, 0}, tilted(180 - degrees)).x();
}

/// How far a ray that was at `degrees` in air moves sideways while it sinks by 1 in a medium.
double drift(double degrees, double ior) { return std::tan(std::asin(std::sin(radians(degrees)) / ior)); }

}  // namespace

TEST_CASE("a slab shifts a ray as Snell's law says, also when a transform mirrors it") {
  const double degrees = GENERATE(10.0, 40.0, 65.0);
  const double expected = 2 * drift(degrees, 1) + 2 * drift(degrees, 1.52);
  const std::string glass = slab(1, 3, R"("kt": 1, "ior": "glass")");
  CHECK(landing(glass, degrees) == Approx(expected).epsilon(1e-4));
  CHECK(landing(R"({"type": "group", "transform": {"scale": [-1, 1, 1]}, "objects": [)" + glass + "]}",
                degrees) == Approx(expected).epsilon(1e-4));
  CHECK(landing(slab(1, 3, R"("kt": 1, "thin": true)"), degrees) ==
        Approx(4 * drift(degrees, 1)).epsilon(1e-4));
}

TEST_CASE("nested media bend a ray by their own indices, and the higher priority fills an overlap") {
  const std::string water = slab(0.5, 3.5, R"("kt": 1, "ior": "water")");
  const std::string ice = slab(1, 2, R"("kt": 1, "ior": "ice")");
  CHECK(landing(water + ", " + ice, 50) ==
        Approx(drift(50, 1) + 2 * drift(50, 1.33) + drift(50, 1.309)).epsilon(1e-4));
  const std::string overlap = slab(1, 2.5, R"("kt": 1, "ior": "diamond", "priority": 1)") + ", " +
                              slab(2, 3, R"("kt": 1, "ior": "water")");
  CHECK(landing(overlap, 50) ==
        Approx(2 * drift(50, 1) + 0.5 * drift(50, 1.33) + 1.5 * drift(50, 2.42)).epsilon(1e-4));
}

TEST_CASE("with fresnel, the reflected share of kt joins km") {
  CHECK(shares(R"("kt": 1, "ior": "diamond", "fresnel": true)", {0, 1, 0}).x() ==
        Approx(0.172).margin(0.0005));
  const std::string glass = R"("km": 0.1, "kt": 0.8, "ior": 1.5, "fresnel": true)";
  for (const double degrees : {5.0, 35.0, 56.3, 80.0}) {
    const double share = reflectance(degrees, 1.5);
    CHECK(shares(glass, tilted(degrees)) == Near{{0.1 + 0.8 * share, 0.8 * (1 - share), 0}});
  }
  const double from_inside = reflectance(35, 1 / 1.5);
  CHECK(shares(glass, -tilted(35)) == Near{{0.8 * (1 - from_inside), 0.1 + 0.8 * from_inside, 0}});
}

TEST_CASE("a pane lets as much through as a slab with two faces, to the eye and in shadows") {
  const double ior = GENERATE(1.33, 1.5, 2.42), degrees = GENERATE(5.0, 60.0);
  const std::string glass = fmt::format(R"("kt": 1, "ior": {}, "fresnel": true, "thin": true)", ior);
  const double once = reflectance(degrees, ior), passed = (1 - once) / (1 + once);
  CHECK(shares(glass, tilted(degrees)) == Near{{1 - passed, passed, 0}});
  const std::string integrator = GENERATE("whitted", "path");
  const std::string below_pane = fmt::format(
      R"("lights": [{{"type": "directional", "direction": {}}}], "objects": [{},
      {{"type": "plane", "point": [0, 2, 0], "normal": [0, 1, 0], "material": {{{}}}}}])",
      json(-tilted(degrees)), floor_of(R"("kd": 0.001)"), glass);
  CHECK(seen(below_pane, {0, 1, 0}, {0, -1, 0},
             {"/ambient=0", "/render/integrator=" + integrator, "/render/caustics=paths"}) ==
        grey(0.001 * passed * std::cos(radians(degrees)), 0.005));
}

TEST_CASE("a tint colours what glass lets through, and not its reflection") {
  const double share = reflectance(35, 1.5);
  CHECK(shares(R"("kt": [0, 0.8, 0.3], "fresnel": true)", tilted(35)) ==
        Near{{0.8 * share, 0.8 * (1 - share), 0}});
  // There is no room for it in a channel that is all matte.
  CHECK(shares(R"("kd": [1, 0, 0], "ka": 0, "kt": [0, 1, 0], "fresnel": true)", tilted(35)) ==
        Near{{0, 1 - share, 0}});
}

TEST_CASE("beyond the critical angle, kt joins km") {
  const std::string glass = R"("km": 0.1, "kt": 0.8, "ior": 1.5)";  // The angle is 41.81 degrees.
  CHECK(shares(glass, -tilted(41.7)) == Near{{0.8, 0.1, 0}});
  CHECK(shares(glass, -tilted(41.9)) == Near{{0, 0.9, 0}});
}

TEST_CASE("light inside glass falls exponentially with distance, in shadows too") {
  const std::string wine = slab(1, 3, R"("kt": 1, "absorption": [0.1, 1, 2])");
  const Vec3 left{std::exp(-0.2), std::exp(-2.0), std::exp(-4.0)};
  CHECK(seen(R"("background": 1, "objects": [)" + wine + "]", {0.3, 4, 0}, {0, -1, 0}) == Near{left, 1e-4});
  const std::string sun =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [)";
  CHECK(seen(sun + wine + ", " + floor_of(R"("kd": 1)") + "]", {0.3, 0.5, 0}, {0, -1, 0}) ==
        Near{left, 1e-4});
}

TEST_CASE("shadows are absorbed by each medium on their way, also from a light within it") {
  const std::string wine =
      slab(-1, 3, R"("kt": 1, "ior": 1, "absorption": 0.5)") + ", " + floor_of(R"("kd": 1)");
  const auto lit_from = [](double height, const std::string& objects) {
    return seen(
        fmt::format(
            R"("ambient": 0, "lights": [{{"type": "point", "position": [0.3, {}, 0]}}], "objects": [{}])",
            height, objects),
        {0.3, 4, 0}, {0, -1, 0});
  };
  CHECK(lit_from(2, wine) == grey(std::exp(-0.5 * (3 + 2)), 5e-4));  // Shadow rays stop just short.
  const std::string ice = slab(1, 2, R"("kt": 1, "ior": 1, "absorption": 0.1)");
  CHECK(lit_from(5, wine + ", " + ice) == grey(std::exp(-2 * (0.5 * 2 + 0.1)), 1e-4));
}

TEST_CASE("blur spreads mirror and refracted rays, and loses no light") {
  CHECK(shares(R"("km": 0.3, "kt": 0.6, "blur": 0.5)", tilted(40), {"/render/samples=256"}) ==
        Near{{0.3, 0.6, 0}, 1e-3});
  // Head-on, GGX facets within the angle a of the normal have the share tan^2 a / (alpha^2 + tan^2 a).
  const std::string lamp =
      R"(, {"type": "disc", "center": [0, 2, 0], "normal": [0, 1, 0], "radius": 1, "material": {"ke": 1}}])";
  const double slope = std::tan(std::atan(0.5) / 2), alpha = 0.4 * 0.4;
  CHECK(seen(R"("objects": [)" + floor_of(R"("km": 1, "blur": 0.4)") + lamp, {0, 1, 0}, {0, -1, 0},
             {"/render/samples=4096"}) == grey(slope * slope / (alpha * alpha + slope * slope), 0.01));
}

TEST_CASE("facing panes at the greatest depth finish, and count the rays that they drop") {
  const std::string pane = R"("km": 0.9, "kt": 0.9, "ke": 0.001)";
  const SceneDescription scene = described(R"("camera": {"eye": [0, 0, 0], "look": [0, 1, 0]},
      "render": {"width": 2, "height": 2, "samples": 1, "max_depth": 1000, "min_weight": 0}, "objects": [)" +
                                           slab(1, 2, pane) + ", " + slab(-2, -1, pane) + "]");
  const TileRenderer renderer(scene);
  Image image;
  const RayCounts counts = renderer.render(image);
  CHECK(counts.dropped > 0);
  CHECK(counts.total() < 20'000);
  CHECK(is_finite(mean_of(image)));
}

}  // namespace glint::testing
