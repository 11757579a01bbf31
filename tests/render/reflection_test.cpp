#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// The floor's frame has x along u and z along the normal. `l` and `v` are in that frame.
Vec3 reflected_light(const std::string& material, Vec3 l, Vec3 v) {
  const auto to_world = [](Vec3 w) { return Vec3{w.x(), w.z(), -w.y()}; };
  return seen(
      fmt::format(R"("ambient": 0, "lights": [{{"type": "directional", "direction": {}}}], "objects": [{}])",
                  json(-to_world(l)), floor_of(material)),
      to_world(v), -to_world(v));
}

/// Checks pi f (n.l), where `brdf` is f, for lights around the mirror direction.
void check_model(const std::string& material, const std::function<double(Vec3 l, Vec3 v, Vec3 h)>& brdf,
                 double tolerance = 2e-4) {
  Random random(2);
  for (int i = 0; i < 12; ++i) {
    const Vec3 v = normalized(random.point(1) + Vec3{0, 0, 1.4});
    const Vec3 l = normalized(Vec3{-v.x(), -v.y(), v.z()} + random.point(0.25));
    INFO(material << " l " << json(l) << " v " << json(v));
    CHECK(reflected_light(material, l, v) == grey(pi * brdf(l, v, normalized(l + v)) * l.z(), tolerance));
  }
}

double schlick(double head_on, double cosine) { return head_on + (1 - head_on) * std::pow(1 - cosine, 5); }
double square_tangent(Vec3 w) { return 1 / (w.z() * w.z()) - 1; }

}  // namespace

TEST_CASE("Lambert has no highlight") {
  check_model(R"("model": "lambert", "kd": 0.7, "ks": 1)", [](Vec3, Vec3, Vec3) { return 0.7 / pi; });
}

TEST_CASE("Phong uses the mirror image of the light") {
  check_model(R"("model": "phong", "ks": 0.5, "phong_exponent": 15)", [](Vec3 l, Vec3 v, Vec3) {
    return 0.5 * std::pow(dot(Vec3{-l.x(), -l.y(), l.z()}, v), 15) / (pi * l.z());
  });
}

TEST_CASE("Cook-Torrance with GGX facets agrees with Walter et al.") {
  constexpr double a2 = 0.36 * 0.36;
  const auto lobe = [](Vec3 l, Vec3 v, Vec3 h) {
    const auto masking = [](Vec3 w) { return 2 / (1 + std::sqrt(1 + a2 * square_tangent(w))); };
    const double distribution = a2 / (pi * std::pow(h.z(), 4) * std::pow(a2 + square_tangent(h), 2));
    return distribution * masking(l) * masking(v) / (4 * l.z() * v.z());
  };
  check_model(R"("model": "ggx", "kd": 0.2, "ks": 0.04, "roughness": 0.6)",
              [&](Vec3 l, Vec3 v, Vec3 h) { return 0.2 / pi + schlick(0.04, dot(v, h)) * lobe(l, v, h); });
  check_model(R"("model": "ggx", "kd": 0.8, "metallic": 1, "roughness": 0.6)",
              [&](Vec3 l, Vec3 v, Vec3 h) { return schlick(0.8, dot(v, h)) * lobe(l, v, h); });
}

TEST_CASE("Cook-Torrance with Beckmann facets agrees with Smith's exact masking") {
  constexpr double a2 = 0.64 * 0.64;
  const auto brdf = [](Vec3 l, Vec3 v, Vec3 h) {
    const auto masking = [](Vec3 w) {
      const double a = 1 / std::sqrt(a2 * square_tangent(w));
      return 2 / (1 + std::erf(a) + std::exp(-a * a) / (a * std::sqrt(pi)));
    };
    const double distribution = std::exp(-square_tangent(h) / a2) / (pi * a2 * std::pow(h.z(), 4));
    return schlick(0.5, dot(v, h)) * distribution * masking(l) * masking(v) / (4 * l.z() * v.z());
  };
  // The usual rational fit of the masking term is off by up to 0.35%, and enters twice.
  check_model(R"("model": "beckmann", "ks": 0.5, "roughness": 0.8)", brdf, 0.007);
}

TEST_CASE("Ward's model has its own slope along each axis") {
  check_model(
      R"("model": "ward", "ks": 0.3, "roughness": 0.4, "roughness_v": 0.7)", [](Vec3 l, Vec3 v, Vec3 h) {
        const double ax = 0.16, ay = 0.49, azimuth = std::atan2(h.y(), h.x());
        const double spread = std::pow(std::cos(azimuth) / ax, 2) + std::pow(std::sin(azimuth) / ay, 2);
        return 0.3 * std::exp(-square_tangent(h) * spread) / (4 * pi * ax * ay * std::sqrt(l.z() * v.z()));
      });
}

TEST_CASE("Lafortune's lobes add up") {
  check_model(
      R"("model": "lafortune", "ks": 0.5, "lobes": [{"c": [-1, -0.8, 0.9], "exponent": 9, "weight": 2}, {"c": [0.5, 0.5, 1], "exponent": 2}])",
      [](Vec3 l, Vec3 v, Vec3) {
        const auto lobe = [&](Vec3 c, double exponent) {
          return std::pow(std::max(dot(c, l * v), 0.0), exponent);
        };
        return 0.5 * (2 * lobe({-1, -0.8, 0.9}, 9) + lobe({0.5, 0.5, 1}, 2));
      });
}

TEST_CASE("wrap lighting reaches past the terminator") {
  for (const double cosine : {0.9, 0.1, -0.3, -0.6}) {
    CHECK(reflected_light(R"("kd": 1, "wrap": 0.5)", {std::sqrt(1 - cosine * cosine), 0, cosine},
                          {0, 0, 1}) == grey(std::max((cosine + 0.5) / 1.5, 0.0)));
  }
}

TEST_CASE("flat shading uses the face, Gouraud the lit corners, and Phong the mixed normal") {
  const std::string scene =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [
      {"type": "triangle", "corners": [[0, 0, 0], [1, 0, 0], [0, 0, -1]], "normals": [[0, 1, 0], [3, 4, 0], [0, 3, -4]], "material": {"kd": 1}}])";
  const auto shaded = [&](const std::string& shading) {
    return seen(scene, {0.3, 1, -0.2}, {0, -1, 0}, {"/objects/0/shading=" + shading});
  };
  CHECK(shaded("flat") == grey(1));
  CHECK(shaded("gouraud") == grey(0.5 + 0.3 * 0.8 + 0.2 * 0.6));
  CHECK(shaded("phong") ==
        grey(normalized(Vec3{0, 0.5, 0} + Vec3{0.6, 0.8, 0} * 0.3 + Vec3{0, 0.6, -0.8} * 0.2).y()));
}

TEST_CASE("terms that derive from the base colour follow glTF's formulas, with vertex colours") {
  // A sheet under a sun, over a blue glow. Its base colour is 0.8 times its vertex colours.
  SceneDescription scene = described(
      R"("camera": {"eye": [0, 1, 0], "look": [0, -1, 0], "fov": 1}, "render": {"width": 1, "height": 1, "samples": 1},
      "ambient": 0, "background": [0, 0, 1], "lights": [{"type": "directional", "direction": [0, -1, 0], "color": 2}],
      "objects": [{"type": "triangle", "corners": [[-1, 0, 1], [1, 0, 1], [0, 0, -1]], "material": {"kd": 0.8, "thin": true}}])");
  auto& shape = std::get<MeshShape>(scene.objects[0].shape);
  Mesh colored = *shape.mesh;
  colored.colors.assign(3, {1, 0.5F, 0.25F});
  shape.mesh = std::make_shared<Mesh>(colored);
  shape.own_materials = true;
  const Vec3 base{0.8, 0.4, 0.2}, blue{0, 0, 1};
  Material& material = scene.materials[scene.objects[0].material];
  SECTION("unlit") {
    edit(material, [](MaterialDraft& m) { m.unlit = true; });
    CHECK(mean_of(rendered(scene)) == Near{base});
  }
  SECTION("transmission") {
    edit(material, [](MaterialDraft& m) { m.transmission = {0.75F}; });
    CHECK(mean_of(rendered(scene)) == Near{base * (2 * 0.25) + base * blue * 0.75});
  }
  SECTION("opacity") {
    edit(material, [](MaterialDraft& m) {
      m.opacity = {0.25F};
      m.ke.value = m.ks.value = Color::all(0.5F);
    });
    CHECK(mean_of(rendered(scene)) == Near{(base * 2.0 + Vec3::all(0.5 + 2 * 0.5)) * 0.25 + blue * 0.75});
  }
}

}  // namespace glint::testing
