#include "formats/foreign/palette.hpp"
#include "render/rendering.hpp"

// Mixes and sides of materials, and textures that are made of others.
namespace glint::testing {
namespace material_choice {

const std::string overhead_sun =
    R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}])";

Settings sampled(const std::string& integrator) {
  return {"/render/integrator=" + integrator, "/render/samples=2048", "/render/caustics=paths"};
}

/// It faces up, and its texture coordinates are (x, -z) from -1 to 1.
std::string square_at(double height, const std::string& material, const std::string& more = "") {
  return fmt::format(
      R"({{"type": "mesh", "vertices": [[-1, {0}, 1], [1, {0}, 1], [1, {0}, -1], [-1, {0}, -1]],
      "faces": [[0, 1, 2], [0, 2, 3]], "uvs": [[-1, -1], [1, -1], [1, 1], [-1, 1]], {2} "material": {{{1}}}}})",
      height, material, more);
}

TEST_CASE("a mix shows the blend of what its materials show, however they are nested") {
  const Settings settings = sampled(GENERATE("whitted", "path"));
  const auto shown = [&](const std::string& material) {
    return seen(
        overhead_sun + R"(, "background": [0.1, 0.2, 0.4], "objects": [)" + square_at(0, material) + "]",
        {0.3, 1, -0.1}, {0.1, -1, 0}, settings);
  };
  const std::string clay = R"("kd": [0.8, 0.4, 0], "ke": 0.2)",
                    glass = R"("kt": [0.2, 1, 1], "fresnel": true)",
                    metal = R"("model": "microfacet", "conductor": "gold", "slope": 0.5)",
                    veil = R"("kd": 1, "opacity": 0.3)";
  const auto blend = [](const std::string& a, const std::string& b, const std::string& weight) {
    return fmt::format(R"("mix": [{{{}}}, {{{}}}], "mix_weight": {})", a, b, weight);
  };
  const std::string nested =
      blend(blend(clay, glass, "0.25"), blend(metal, veil, "0.5"), R"({"type": "gradient"})");
  CHECK(shown(nested + R"(, "ke": 0.1)") == Near{(shown(clay) * 0.75 + shown(glass) * 0.25) * 0.6 +
                                                     (shown(metal) + shown(veil)) * 0.2 + Vec3::all(0.1),
                                                 0.01});
}

TEST_CASE("shadows pass a mix as far as they pass its materials") {
  const std::string roof =
      R"("mix": [{"kd": 0}, {"mix": [{"kt": [1, 0.5, 0], "thin": true}, {"opacity": 0.5}]}], "mix_weight": 0.8)";
  // The samples of a wider pixel meet the roof in different places.
  Settings settings = sampled(GENERATE("whitted", "path"));
  settings.insert(settings.end(), {"/camera/fov=10", "/render/samples=8192"});
  CHECK(seen(overhead_sun + R"(, "background": 0, "objects": [)" + square_at(0, R"("kd": 1)") + "," +
                 square_at(2, roof) + "]",
             {0, 1, 0}, {0, -1, 0}, settings) == Near{{0.6, 0.4, 0.2}, 0.03});
}

TEST_CASE("a ray that enters a mix of glasses by one leaves it by either") {
  const std::string ball = R"({"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"mix": [
      {"kt": 1, "absorption": 0.5}, {"kt": 0.5, "ior": 1.2}]}})";
  CHECK(seen(R"("background": 1, "lights": [], "objects": [)" + ball + "]", {0, 0, 3}, {0, 0, -1},
             sampled(GENERATE("whitted", "path"))) == grey(0.75 * 0.75 * std::exp(-1), 0.01));
}

TEST_CASE("the two sides of a surface can differ") {
  const Settings settings = sampled(GENERATE("whitted", "path"));
  const auto check = [&](const std::string& material, Vec3 above, Vec3 below) {
    INFO(material);
    const std::string scene =
        R"("background": 1, "ambient": 1, "lights": [], "objects": [)" + square_at(0, material) + "]";
    CHECK(seen(scene, {0, 1, 0.1}, {0, -1, 0}, settings) == Near{above, 0.01});
    CHECK(seen(scene, {0, -1, 0.1}, {0, 1, 0}, settings) == Near{below, 0.01});
  };
  const Vec3 red{0.5, 0, 0}, blue{0, 0, 0.5};
  check(R"("kd": [0.5, 0, 0], "one_sided": true)", red, {});
  check(R"("kd": [0.5, 0, 0], "one_sided": true, "flipped": true)", {}, red);
  check(R"("kt": [0.5, 0, 0], "thin": true, "one_sided": true)", red, {});
  check(R"("kd": [0.5, 0, 0], "ke": [0, 0, 0.5], "one_sided_ke": true)", red + blue, red);
  check(R"("sides": [{"kd": [0.5, 0, 0]}, {"km": [0, 0, 0.5], "one_sided": true}])", red, blue);
}

TEST_CASE("a lamp that glows on one side lights only that side, however it is found") {
  const std::string strategy = GENERATE("both", "lights", "materials");
  const std::string glow = GENERATE(R"("ke": 1)", R"("ke": {"type": "checker", "low": 1})");
  Settings settings = sampled("path");
  settings.push_back("/render/strategy=" + strategy);
  const auto lit_by = [&](const std::string& lamp) {
    return seen(
        R"("background": 0, "lights": [], "objects": [)" + square_at(0, R"("kd": 1)") + "," + lamp + "]",
        {0, 0.5, 0}, {0, -1, 0}, settings);
  };
  INFO(strategy << glow);
  const std::string upwards = glow + R"(, "one_sided_ke": true)",
                    downwards = upwards + R"(, "flipped": true)";
  const Near lit = grey(4 * corner_form_factor(1, 1), 0.02), dark{Vec3{}};
  CHECK(lit_by(square_at(1, upwards)) == dark);
  CHECK(lit_by(square_at(1, downwards)) == lit);
  CHECK(lit_by(square_at(1, upwards, R"("transform": [{"scale": [-1, 1, 1]}],)")) == dark);
  CHECK(lit_by(square_at(-1, upwards, R"("transform": [{"scale": [1, -1, 1]}],)")) == lit);
  const auto dome = [](const std::string& material) {
    return R"({"type": "sphere", "center": [0, 0, 0], "radius": 5, "material": {)" + material + "}}";
  };
  CHECK(lit_by(dome(upwards)) == dark);
  CHECK(lit_by(dome(downwards)) == grey(1, 0.02));
}

TEST_CASE("textures nest, and read the attributes of meshes") {
  const auto shown = [](const std::string& texture, double u, double v) {
    const std::string values =
        R"("attributes": [{"name": "slope", "vertices": [0, 1, 1, 0]}, {"name": "face", "faces": [[1, 0, 0], 0.5]}],)";
    return seen(R"("lights": [], "objects": [)" + square_at(0, R"("ke": )" + texture, values) + "]",
                {u, 1, -v}, {0, -1, 0});
  };
  const std::string ramp = R"({"type": "gradient", "high": [1, 0.5, 0], "strength": 2})";
  const std::string board = R"({"type": "checker", "low": )" + ramp + R"(, "high": 0.1})";
  CHECK(shown(board, 0.25, 0.5) == Near{{0.5, 0.25, 0}, 1e-4});
  CHECK(shown(board, 0.25, -0.5) == grey(0.1, 1e-4));
  CHECK(shown(R"({"type": "mix", "high": )" + ramp + R"(, "amount": )" + board + "}", 0.25, 0.5) ==
        Near{{0.25, 0.0625, 0}, 1e-4});
  CHECK(shown(R"({"type": "mix", "low": [0, 1, 0], "high": [1, 0, 0], "amount": 0.25, "luminance": true})", 0,
              0) == grey(0.75 * 0.7152 + 0.25 * 0.2126, 1e-3));
  CHECK(shown(R"({"type": "attribute", "attribute": "slope"})", 0.5, 0.1) == grey(0.75, 1e-4));
  CHECK(shown(R"({"type": "attribute", "attribute": "face"})", 0.5, 0.1) == Near{{1, 0, 0}});
  CHECK(shown(R"({"type": "attribute", "attribute": "face"})", 0.1, 0.5) == grey(0.5));
  CHECK(shown(R"({"type": "attribute", "attribute": "none", "low": 0.3})", 0.1, 0.5) == grey(0.3));
  CHECK(seen(R"("lights": [], "objects": [)" + square_at(0, R"("ke": {"type": "dots", "scale": 99})") + "]",
             {0, 1, 0}, {0, -1, 0},
             {"/camera/fov=60", "/render/samples=16384"}) == grey(pi * 0.35 * 0.35 / 2, 0.05));
}

TEST_CASE("mixes and textures that nest too deeply are refused") {
  std::string material = R"({"kd": 1})", texture = R"({"type": "checker"})";
  for (int i = 0; i <= limits::mix_nesting; ++i) material.insert(0, R"({"mix": [{}, )").append("]}");
  for (int i = 0; i < 6; ++i)
    texture = fmt::format(R"({{"type": "checker", "low": {0}, "high": {0}}})", texture);
  const auto load = [](const std::string& keys) { described(R"("objects": [)" + floor_of(keys) + "]"); };
  CHECK_THROWS_WITH(load(R"("sides": [{}, )" + material + "]"), Catch::Contains("nested more than 16"));
  CHECK_THROWS_WITH(load(R"("kd": )" + texture), Catch::Contains("more than 64"));
  CHECK_THROWS_WITH(described(R"("materials": [{"name": "a", "mix": ["a", "a"]}])"),
                    Catch::Contains("material"));

  // Sharing must not let a short file make a tree of any size.
  SceneDescription scene;
  foreign::Palette palette(scene.textures, scene.materials);
  foreign::Tint tint = palette.add({.pattern = Texture::Pattern::checker});
  for (int i = 0; i < 5; ++i) tint = palette.product(tint, tint);
  CHECK_THROWS_WITH(palette.product(tint, tint), Catch::Contains("more than 64"));
}

}  // namespace material_choice
}  // namespace glint::testing
