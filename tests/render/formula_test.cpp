#include "render/rendering.hpp"

namespace glint::testing {
namespace {

const Vec3 down{0, -1, 0};
const Vec3 overhead{0, 2, 0};

/// The origin of a floor, seen from above under one light and no ambient light.
Vec3 lit_floor(const std::string& material, const std::string& light, const std::string& more_objects = "") {
  return seen(
      R"("ambient": 0, "lights": [)" + light + R"(], "objects": [)" + floor_of(material) + more_objects + "]",
      overhead, down);
}

}  // namespace

TEST_CASE("a ray that hits nothing returns the background, without depth cueing") {
  CHECK(seen(R"("background": [0.1, 0.2, 3], "depth_cue": {"color": 1, "far": 1})", {}, down) ==
        Near{{0.1, 0.2, 3}});
}

TEST_CASE("an unlit hit is emission plus ambient") {
  const auto unlit = [](const std::string& ambient, const std::string& material) {
    return seen(ambient + R"("objects": [)" + floor_of(material) + "]", overhead, down);
  };
  CHECK(unlit(R"("ambient": [0.2, 0.4, 0.6], )", R"("ke": [1, 2, 3], "ka": 0.5, "kd": 0.9)") ==
        Near{{1.1, 2.2, 3.3}});
  CHECK(unlit("", R"("kd": [0.2, 0.4, 0.6])") == Near{{0.02, 0.04, 0.06}});
}

TEST_CASE("diffuse and Blinn-Phong terms follow the formula for random lights and views, on both sides") {
  Random random(1);
  for (int i = 0; i < 40; ++i) {
    const Vec3 v = random.direction(), l = random.direction(), n{0, v.y() > 0 ? 1.0 : -1.0, 0};
    const double exponent = random.between(1, 12);
    const Vec3 color{2, 1, 0.5}, kd{0.2, 0.5, 0.7};
    const Vec3 term =
        kd * dot(n, l) + Vec3::all(0.6 * std::pow(std::max(dot(n, normalized(l + v)), 0.0), exponent));
    const std::string members = fmt::format(
        R"("ambient": 0, "lights": [{{"type": "directional", "direction": {}, "color": {}}}], "objects": [{}])",
        json(-l * 3.0), json(color),
        floor_of(fmt::format(R"("kd": {}, "ks": 0.6, "phong_exponent": {})", json(kd), exponent)));
    CHECK(seen(members, v * 2.0, -v) == Near{dot(n, l) > 0 ? color * term : Vec3{}});
  }
}

TEST_CASE("a point light is divided by its attenuation, and lights add up") {
  const std::string light =
      R"({"type": "point", "position": [3, 4, 0], "color": 10, "attenuation": [1, 0.5, 0.25]})";
  const double expected = 10 * 0.8 / (1 + 0.5 * 5 + 0.25 * 25);
  CHECK(lit_floor(R"("kd": 1)", light) == grey(expected));
  CHECK(lit_floor(R"("kd": 1)", light + R"(, {"type": "point", "position": [0, 9, 0]})") ==
        grey(expected + 1));
}

TEST_CASE("a spot falls off with its exponent, and ends at its cutoff") {
  const auto spot = [](const std::string& keys) {
    return lit_floor(R"("kd": 1)",
                     R"({"type": "spot", "position": [3, 4, 0], "direction": [0, -1, 0], )" + keys + "}");
  };
  // The origin lies 36.87 degrees from the axis.
  CHECK(spot(R"("exponent": 3, "cutoff": 37)") == grey(0.8 * std::pow(0.8, 3)));
  CHECK(spot(R"("exponent": 3, "cutoff": 36.8)") == grey(0));
  CHECK(spot(R"("cutoff": 47, "softness": 10)") == grey(0.8));
  CHECK(spot(R"("cutoff": 37.87, "softness": 2)") == grey(0.4, 0.02));
}

TEST_CASE("a shadow is the product of kt over the surfaces between the hit and the light") {
  const auto behind = [](const std::string& objects) {
    return lit_floor(R"("kd": 1)", R"({"type": "point", "position": [6, 8, 0]})", objects) / 0.8;
  };
  const auto ball = [](double along, const std::string& material) {
    return fmt::format(R"(, {{"type": "sphere", "center": {}, "radius": 0.5, "material": {{{}}}}})",
                       json(Vec3{0.6, 0.8, 0} * along), material);
  };
  const std::string amber = R"("kt": [0.9, 0.5, 0.1])";
  CHECK(behind(ball(3, R"("kd": 1)")) == grey(0));
  CHECK(behind(ball(11, R"("kd": 1)")) == grey(1));
  CHECK(behind(ball(3, amber)) == Near{{0.81, 0.25, 0.01}});
  CHECK(behind(ball(10, amber)) == Near{{0.9, 0.5, 0.1}});
  CHECK(behind(ball(3, amber) + ball(5, R"("kt": 0.5)")) == Near{Vec3{0.81, 0.25, 0.01} * 0.25});
  CHECK(behind(ball(3, amber) + ball(5, R"("kd": 1)")) == grey(0));
}

TEST_CASE("a shadow ray through an edge that two glass triangles share is tinted once") {
  const std::string pane =
      R"(, {"type": "polygon", "corners": [[2, 3, 0], [3, 3, 1], [4, 3, 0], [3, 3, -1]], "material": {"kt": 0.5}})";
  CHECK(lit_floor(R"("kd": 1)", R"({"type": "directional", "direction": [-1, -1, 0]})", pane) ==
        grey(0.5 * std::sqrt(0.5)));
}

TEST_CASE("a mirror shows km times what lies in the mirror direction") {
  const std::string lamp =
      R"(, {"type": "sphere", "center": [3, 4, 0], "radius": 0.001, "material": {"ke": [1, 2, 4]}}])";
  CHECK(seen(R"("objects": [)" + floor_of(R"("km": [0.5, 0.2, 0.3])") + lamp, {-3, 4, 0}, {3, -4, 0}) ==
        Near{{0.5, 0.4, 1.2}});
}

TEST_CASE("max_depth counts bounces, and min_weight ends faint rays") {
  const std::string hall =
      R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"ke": 1, "km": 0.5}}])";
  const auto series = [](int terms) { return grey(2 - std::pow(0.5, terms - 1)); };
  CHECK(seen(hall, {0.3, 0, 0}, down, {"/render/max_depth=0"}) == series(1));
  CHECK(seen(hall, {0.3, 0, 0}, down, {"/render/max_depth=3"}) == series(4));
  CHECK(seen(hall, {0.3, 0, 0}, down, {"/render/max_depth=99"}) == series(12));
  CHECK(seen(hall, {0.3, 0, 0}, down) == series(11));
  CHECK(seen(hall, {0.3, 0, 0}, down, {"/render/min_weight=0"}) == grey(2));
  CHECK(seen(hall, {0.3, 0, 0}, down, {"/render/min_weight=0.125"}) == series(3));
}

TEST_CASE("depth cueing fades each ray by its own length") {
  const std::string cue =
      R"("background": 1, "depth_cue": {"color": [0, 0, 1], "near": 2, "far": 6, "min": 0.2, "max": 0.9}, "objects": [)";
  const auto cued = [](Vec3 color, double share) { return color * share + Vec3{0, 0, 1 - share}; };
  for (const auto& [height, share] : {std::pair{1.0, 0.9}, {3.0, 0.725}, {9.0, 0.2}}) {
    CHECK(seen(cue + floor_of(R"("ke": 0.5, "km": 0.25)") + "]", {0, height, 0}, down) ==
          Near{cued(Vec3::all(0.75), share)});
  }
  const std::string ceiling =
      R"(, {"type": "plane", "point": [0, 4, 0], "normal": [0, 1, 0], "material": {"ke": 1}}])";
  CHECK(seen(cue + floor_of(R"("km": 1)") + ceiling, {0, 3, 0}, down) ==
        Near{cued(cued(Vec3::all(1), 0.55), 0.725)});
}

TEST_CASE("a mirror ray from where two planes cross sees neither, and stays between them") {
  const std::string corner = R"("background": 100, "objects": [
      {"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0], "material": {"ke": 1, "km": 0.5}},
      {"type": "plane", "point": [0, 0, 0], "normal": [1, 0, 0], "material": {"ke": 1, "km": 0.5}},
      {"type": "sphere", "center": [2, 2, 0], "radius": 0.1, "material": {"ke": 8}}])";
  CHECK(seen(corner, {1, 1, 0}, {-1, -1, 0}) == grey(1 + 0.25 * 8));
  CHECK(seen(corner, {1.001, 1, 0}, {-1, -1, 0}) == grey(1 + 0.5 + 0.25 * 8));
}

TEST_CASE("the passes hold the hit's geometry, and terms that add up to its colour") {
  const std::string scene = R"("lights": [{"type": "point", "position": [1, 5, 2]}], "objects": [
      {"type": "sphere", "center": [9, 0, 0], "radius": 1},
      {"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"kd": [0.2, 0.4, 0.6], "ks": 0.5, "phong_exponent": 4}}])";
  const auto pass = [&](Pass which) { return seen(scene, {0.6, 3, 0}, down, {}, which); };
  CHECK(pass(Pass::depth) == grey(2.2));
  CHECK(pass(Pass::normal) == Near{{0.6, 0.8, 0}});
  CHECK(pass(Pass::id) == grey(2));
  CHECK(pass(Pass::uv) == Near{{0.75, 0.5 + std::asin(0.8) / pi, 0}});
  CHECK(pass(Pass::albedo) == Near{{0.2, 0.4, 0.6}});
  CHECK(pass(Pass::shadow) == grey(1));
  CHECK(pass(Pass::ambient) + pass(Pass::diffuse) + pass(Pass::specular) == Near{pass(Pass::color)});
}

TEST_CASE("a scaled sphere is an ellipsoid, with its normals") {
  const std::string egg =
      R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "transform": {"scale": [4, 2, 1]}}])";
  const Vec3 point{4 * 0.6, 2 * 0.8, 0};
  CHECK(seen(egg, {point.x(), 5, 0}, down, {}, Pass::depth) == grey(5 - point.y()));
  CHECK(seen(egg, {point.x(), 5, 0}, down, {}, Pass::normal) ==
        Near{normalized(point * Vec3{1.0 / 16, 1.0 / 4, 1})});
}

TEST_CASE("cones, cylinders and their caps are exact") {
  const std::string cone =
      R"("objects": [{"type": "cone", "base": [0, 0, 0], "top": [0, 4, 0], "radius": 3}])";
  CHECK(seen(cone, {1.5, 5, 0}, down, {}, Pass::depth) == grey(3));
  CHECK(seen(cone, {1.5, 5, 0}, down, {}, Pass::normal) == Near{{0.8, 0.6, 0}});
  CHECK(seen(cone, {1.5, -1, 0}, -down, {}, Pass::depth) == grey(1));
  CHECK(seen(cone, {1.5, -1, 0}, -down, {"/objects/0/capped=false"}, Pass::depth) == grey(3));
  const std::string pipe =
      R"("objects": [{"type": "cylinder", "base": [0, 0, -1], "top": [0, 0, 1], "radius": 1}])";
  CHECK(seen(pipe, {0.6, 5, 0.99}, down, {}, Pass::depth) == grey(4.2));
  CHECK(seen(pipe, {0.6, 5, 1.01}, down, {}, Pass::depth) == grey(0));
}

}  // namespace glint::testing
