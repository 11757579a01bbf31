#include "render/rendering.hpp"
#include "scene/animation.hpp"

namespace glint::testing {
namespace {

std::string csg_of(const std::string& operation, const std::vector<std::string>& parts,
                   const std::string& more = "") {
  std::string list;
  for (const std::string& part : parts) list += (list.empty() ? "" : ", ") + part;
  return fmt::format(R"({{"type": "csg", "operation": "{}", "objects": [{}]{}}})", operation, list, more);
}
std::string block(Vec3 low, Vec3 high, const std::string& more = "") {
  return fmt::format(R"({{"type": "box", "min": {}, "max": {}{}}})", json(low), json(high), more);
}
std::string rod(Vec3 base, Vec3 top, double radius, const std::string& more = "") {
  return fmt::format(R"({{"type": "cylinder", "base": {}, "top": {}, "radius": {}{}}})", json(base),
                     json(top), radius, more);
}
std::string unit_ball(const std::string& more = "") {
  return R"({"type": "sphere", "center": [0, 0, 0], "radius": 1)" + more + "}";
}
std::string implicit_of(const std::string& function, double reach, const std::string& more = "") {
  return fmt::format(R"({{"type": "implicit", "function": "{}", "min": {}, "max": {}{}}})", function,
                     json(Vec3::all(-reach)), json(Vec3::all(reach)), more);
}
/// The points whose coordinates' sizes sum to less than 1.
std::string octahedron_of(const std::string& more = "", const std::string& first_face = "[0, 2, 4]") {
  return R"({"type": "mesh", "vertices": [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]], "faces": [)" +
         first_face + ", [2, 1, 4], [1, 3, 4], [3, 0, 4], [2, 0, 5], [1, 2, 5], [3, 1, 5], [0, 3, 5]]" +
         more + "}";
}
std::string only_object(const std::string& object) { return R"("objects": [)" + object + "]"; }

const std::string small_view = R"("camera": {"eye": [1.5, 2, 4], "look_at": [0, 0, 0], "fov": 35},
    "render": {"width": 40, "height": 40, "samples": 1}, "background": {"type": "gradient", "zenith": 1, "horizon": 0.2},
    "lights": [{"type": "directional", "direction": [1, -3, -1]}], )";

/// A solid, and a test for its points that shares nothing with the renderer.
struct KnownSolid {
  std::string text;
  std::function<bool(Vec3)> holds;
};

KnownSolid random_leaf(Random& random, const std::string& more) {
  switch (static_cast<int>(random.between(0, 9))) {
    case 0: return {unit_ball(more), [](Vec3 p) { return length(p) < 1; }};
    case 1:
      return {block(Vec3::all(-0.7), Vec3::all(0.7), more),
              [](Vec3 p) { return max_component(abs(p)) < 0.7; }};
    case 2:
      return {rod({0, -1, 0}, {0, 1, 0}, 0.5, more),
              [](Vec3 p) { return std::abs(p.y()) < 1 && std::hypot(p.x(), p.z()) < 0.5; }};
    case 3:
      return {R"({"type": "cone", "base": [0, 0, -1], "top": [0, 0, 1], "radius": 1.6)" + more + "}",
              [](Vec3 p) { return p.z() > -1 && std::hypot(p.x(), p.y()) < 0.8 * (1 - p.z()); }};
    case 4: {
      const double tube = random.between(0.1, 0.9);
      return {fmt::format(R"({{"type": "torus", "center": [0, 0, 0], "radius": 0.7, "tube_radius": {}{}}})",
                          tube, more),
              [tube](Vec3 p) { return std::hypot(std::hypot(p.x(), p.z()) - 0.7, p.y()) < tube; }};
    }
    case 5:
      return {R"({"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0])" + more + "}",
              [](Vec3 p) { return p.y() < 0; }};
    case 6:
      return {implicit_of("sin(3*x) + y*z", 0.9, more),
              [](Vec3 p) { return max_component(abs(p)) < 0.9 && std::sin(3 * p.x()) + p.y() * p.z() < 0; }};
    default:
      return {octahedron_of(more, random.between(0, 1) < 0.5 ? "[0, 2, 4]" : "[0, 4, 2]"),
              [](Vec3 p) { return abs(p).sum() < 1; }};
  }
}

KnownSolid random_solid(Random& random, int depth) {
  const Vec3 axis = random.direction(), offset = random.point(0.4);
  const Vec3 scale = Vec3{random.between(-1, 1) < 0 ? -1.0 : 1.0, 1, 1} + random.point(0.3);
  const double angle = random.between(0, 360);
  const std::string more =
      fmt::format(R"(, "transform": [{{"scale": {}}}, {{"rotate": [{}, {}, {}, {}]}}, {{"translate": {}}}])",
                  json(scale), axis.x(), axis.y(), axis.z(), angle, json(offset));
  KnownSolid own;
  if (depth == 0) {
    own = random_leaf(random, more);
  } else {
    const auto operation = static_cast<std::size_t>(random.between(0, 3));
    const KnownSolid a = random_solid(random, depth - 1), b = random_solid(random, depth - 1),
                     c = random_solid(random, 0);
    own = {
        csg_of(std::array{"union", "intersection", "difference"}[operation], {a.text, b.text, c.text}, more),
        [=](Vec3 p) {
          if (operation == 1) return a.holds(p) && b.holds(p) && c.holds(p);
          return operation == 0 ? a.holds(p) || b.holds(p) || c.holds(p)
                                : a.holds(p) && !b.holds(p) && !c.holds(p);
        }};
  }
  const Transform back =
      (Transform::translation(offset) * Transform::rotation(axis, angle) * Transform::scaling(scale))
          .inverse();
  return {own.text, [back, holds = own.holds](Vec3 p) { return holds(back.point(p)); }};
}

}  // namespace

TEST_CASE("rays through random CSG end where they first pass in or out") {
  Random random(5);
  constexpr int side = 9;
  int hits = 0, wrong = 0;
  for (int round = 0; round < 30; ++round) {
    const KnownSolid solid = random_solid(random, 1 + round % 2);
    const double start = round % 3 == 0 ? 0 : 3;
    const Image depths = rendered(
        fmt::format(
            R"("camera": {{"type": "orthographic", "eye": [0, 0, {}], "look": [0, 0, -1], "height": 2, "far": 6}},
            "render": {{"width": {}, "height": {}}}, )",
            start, side, side) +
            only_object(solid.text),
        {}, Pass::depth);
    for (int i = 0; i < side * side; ++i) {
      const int x = i % side, y = i / side;
      const auto holds = [&](double t) {
        return solid.holds({(2 * x + 1.0) / side - 1, 1 - (2 * y + 1.0) / side, start - t});
      };
      const double depth = pixel_of(depths, x, y).x();
      const bool first = holds(0);
      bool right = depth == 0 || (holds(depth - 2e-5) == first && holds(depth + 2e-5) != first);
      for (double t = 0; right && t < (depth > 0 ? depth - 2e-5 : 6); t += 0.15) right = holds(t) == first;
      hits += depth > 0 ? 1 : 0;
      wrong += right ? 0 : 1;
    }
  }
  CHECK(hits > 500);
  CHECK(wrong == 0);
}

TEST_CASE("solids have the depths, normals and colours of the plain shapes that they equal") {
  const std::string more = GENERATE(
      std::string(R"(, "material": {"kd": {"type": "wood"}, "ks": 0.3})"),
      std::string(
          R"(, "material": {"kt": 0.8, "fresnel": true, "absorption": 0.4}, "transform": [{"scale": [-1, 0.6, 1.1]}, {"rotate": [1, 2, 3, 40]}])"));
  const std::string torus =
      R"({"type": "torus", "center": [0, 0, 0], "radius": 0.9, "tube_radius": 0.3)" + more + "}";
  const std::string cube = block(Vec3::all(-0.7), Vec3::all(0.7), more);
  const std::pair<std::string, std::string> pairs[] = {
      {implicit_of("x^2 + y^2 + z^2 - 1", 1, more), unit_ball(more)},
      {implicit_of("1e-9 * (exp(9 * (x*x + y*y + z*z)) - exp(9))^3", 50, more), unit_ball(more)},
      {implicit_of("(x^2 + y^2 + z^2 + 0.72)^2 - 3.24 * (x^2 + z^2)", 2, more), torus},
      {implicit_of("max(abs(x), abs(y), abs(z)) - 0.7", 0.7, R"(, "capped": false)" + more), cube},
      {implicit_of("-1", 0.7, more), cube},
      {implicit_of("abs(x) + abs(y) + abs(z) - 1", 2, more), octahedron_of(more)},
      {csg_of("union", {torus}), torus},
      {csg_of("union",
              {block(Vec3::all(-0.7), {0.1, 0.7, 0.7}), block({0.1, -0.7, -0.7}, Vec3::all(0.7)),
               block(Vec3::all(-0.3), Vec3::all(0.7))},
              more),
       cube},
      {csg_of("intersection", {rod({0, -2, 0}, {0, 2, 0}, 0.6), block({-1, -0.8, -1}, {1, 0.8, 1})}, more),
       rod({0, -0.8, 0}, {0, 0.8, 0}, 0.6, more)}};
  for (const auto& [solid, plain] : pairs) {
    INFO(solid);
    for (const Pass pass : {Pass::depth, Pass::normal, Pass::color}) {
      // A few reflected rays graze.
      CHECK(differing_pixels(rendered(small_view + only_object(solid), {}, pass),
                             rendered(small_view + only_object(plain), {}, pass),
                             pass == Pass::color ? 0.01 : 1e-4) <= (pass == Pass::color ? 2 : 0));
    }
  }
}

TEST_CASE("a part keeps its texture coordinates, smooth normals and vertex colours") {
  const std::string part =
      GENERATE(block(Vec3::all(-0.7), {0.7, 0.5, 0.9}), rod({0, -1, 0}, {0.3, 0.5, 0.2}, 0.7), unit_ball(),
               octahedron_of(R"(, "shading": "smooth", "colors": [0, 1, [1, 0, 0], 0.5, [0, 1, 0], 1])"));
  for (const Pass pass : {Pass::uv, Pass::normal, Pass::albedo}) {
    CHECK(differing_pixels(rendered(small_view + only_object(csg_of("union", {part})), {}, pass),
                           rendered(small_view + only_object(part), {}, pass), 1e-4) == 0);
  }
}

TEST_CASE("glass solids leak no rays") {
  const std::string glass = R"(, "material": {"kt": 1, "ior": 1.2, "absorption": 1e-6})";
  const std::string solid = GENERATE_COPY(
      implicit_of("max(sin(4*x)*cos(4*y) + sin(4*y)*cos(4*z) + sin(4*z)*cos(4*x), x*x + y*y + z*z - 1.5)", 1,
                  glass),
      implicit_of("sqrt(x*x + y*y + z*z) - 1 + 0.4 * noise(2*x, 2*y, 2*z)", 2, glass),
      csg_of("difference",
             {block(Vec3::all(-1), Vec3::all(1)), rod({0, -1, 0}, {0, 1, 0}, 0.5),
              octahedron_of(R"(, "transform": {"translate": [1, 0, 1]})")},
             glass));
  const std::string integrator = GENERATE("whitted", "path");
  // A ray that leaked would pass an odd number of faces, and be absorbed on its way to the sky.
  const Image image =
      rendered(small_view + only_object(solid),
               {"/background=1", "/lights=[]", "/render/max_depth=1000", "/render/integrator=" + integrator});
  CHECK(mean_of(image) == grey(1, 1e-4));
}

TEST_CASE("a hole whose ends are flush with the faces goes clean through") {
  const std::string turn = GENERATE(R"({"scale": 1})", R"([{"rotate": [1, 0.3, 0.2, 25]}, {"scale": 1.3}])");
  const double thickness = GENERATE(0.3, 1e-7);
  const std::string material = R"(, "material": {"kd": 0.5}, "transform": )" + turn;
  const auto plate = [&](double overhang, double rounding) {
    return small_view +
           only_object(csg_of("difference", {block({-1, 0, -1}, {1, thickness, 1}, material),
                                             rod({0, -overhang, 0}, {0, thickness * rounding + overhang, 0},
                                                 0.6, material)}));
  };
  for (const double rounding : {1.0, 1 - 1e-7})
    CHECK(differing_pixels(rendered(plate(0, rounding)), rendered(plate(1, 1)), 1e-4) == 0);
}

TEST_CASE("a cut has its cutter's material, or else that of the part that it cuts") {
  const std::string parts =
      csg_of("union", {block({-1, -1, -1}, {0, 1, 1}, R"(, "material": {"kd": [1, 0, 0]})"),
                       block({-0.5, -1, -1}, {1, 1, 1}, R"(, "material": {"kd": [0, 1, 0]})")});
  const auto color_at = [&](double x, const std::string& more) {
    return seen(only_object(csg_of("difference", {parts, rod({-2, 0, 1}, {2, 0, 1}, 0.5, more)})), {x, 0, 5},
                {0, 0, -1}, {}, Pass::albedo);
  };
  CHECK(color_at(-0.7, "") == Near{{1, 0, 0}});
  CHECK(color_at(0.7, "") == Near{{0, 1, 0}});
  CHECK(color_at(0.7, R"(, "material": {"kd": [0, 0, 1]})") == Near{{0, 0, 1}});
  // Where faces are flush, the earlier part shows.
  const Image flush = rendered(small_view + only_object(parts),
                               {"/camera/look_at=[-0.25, 0, 1]", "/camera/fov=3"}, Pass::albedo);
  CHECK(mean_of(flush) == Near{{1, 0, 0}});
}

TEST_CASE("a solid that lies in another surface meets it as a plain shape does") {
  const bool blended = GENERATE(false, true), floor_first = GENERATE(false, true);
  const auto on_floor = [&](const std::string& object) {
    const std::string floor = floor_of(R"("kd": 0.5)");
    SceneDescription scene =
        described(small_view + only_object(floor_first ? floor + ", " + object : object + ", " + floor));
    if (blended)
      scene.materials[floor_first ? 1 : 0] =
          Material::of("", part::Lambert{{{1, 0, 0}}}, part::Ambient{Textured<Color>()},
                       part::Presence{.opacity = {0.5F}});
    return rendered(scene);
  };
  const std::string cube = block({-0.7, 0, -0.7}, Vec3::all(0.7), R"(, "material": {"kt": 0.8, "ior": 1.1})");
  CHECK(differing_pixels(on_floor(csg_of("union", {cube})), on_floor(cube), 1e-3) == 0);
}

TEST_CASE("instances and keyframes move a solid, and keyframes its parts") {
  const std::string drill =
      block({-2, -2, 0}, {2, 2, 2}, R"(, "keyframes": [{"frame": 1, "transform": {"translate": [0, 0, 1]}},
      {"frame": 3, "transform": {"translate": [0, 0, 0]}}])");
  const SceneDescription scene = described(
      R"("camera": {"eye": [5, 0, 9], "look": [0, 0, -1]}, "render": {"width": 1, "height": 1},
      "groups": [{"name": "cut", "objects": [)" +
      csg_of("difference", {unit_ball(), drill}) + R"(]}], "objects": [{"type": "instance", "group": "cut"},
      {"type": "instance", "group": "cut", "transform": {"scale": 2}, "keyframes": [{"frame": 1, "transform": {"translate": [0, 0, 0]}},
        {"frame": 2, "transform": {"translate": [5, 0, 0]}}]}])");
  CHECK(mean_of(rendered(scene, Pass::depth)).x() == 0);
  CHECK(mean_of(rendered(pose(scene, 2), Pass::depth)) == grey(8));
}

}  // namespace glint::testing
