#include <cstring>

#include "base/parallel.hpp"
#include "prepare/openings.hpp"
#include "render/rendering.hpp"
#include "simd/target.hpp"

// Rooms that the sky lights through openings.
namespace glint::testing {
namespace {

/// A room from -2 to 2, and from 0 to 2 high, with a square hole 1 wide in the middle of its roof. The camera
/// looks at the floor below that.
std::string skylit_room(const std::string& walls, const std::string& more_objects = "") {
  std::string boxes;
  const auto add = [&](Vec3 low, Vec3 high) {
    boxes += fmt::format(R"(, {{"type": "box", "min": {}, "max": {}, "material": "wall"}})", json(low),
                         json(high));
  };
  for (const double side : {-1.0, 1.0}) {
    add({2 * side - 0.01, 0, -2.1}, {2 * side + 0.01, 2, 2.1});
    add({-2.1, 0, 2 * side - 0.01}, {2.1, 2, 2 * side + 0.01});
    add({1.3 * side - 0.8, 2, -2.1}, {1.3 * side + 0.8, 2.0001, 2.1});
    add({-2.1, 2, 1.3 * side - 0.8}, {2.1, 2.0001, 1.3 * side + 0.8});
  }
  return fmt::format(
      R"("camera": {{"type": "orthographic", "eye": [0, 1, 0], "look": [0, -1, 0], "up": [0, 0, -1], "height": 2}},
      "render": {{"integrator": "path", "width": 24, "height": 24, "samples": 64}}, "background": 4,
      "lights": [], "materials": [{{"name": "wall", {}}}], "objects": [{}{}{}])",
      walls, floor_of(R"("kd": 0.5)"), boxes, more_objects);
}

/// The share of the view from a point of the floor that the hole fills.
double hole_form_factor(double x, double z) {
  const auto to_corner = [&](double a, double b) { return corner_form_factor((a - x) / 2, (b - z) / 2); };
  return to_corner(0.5, 0.5) - to_corner(-0.5, 0.5) - to_corner(0.5, -0.5) + to_corner(-0.5, -0.5);
}

std::string striped_walls(const Scratch& folder, const std::string& filter) {
  const std::string map = write_map(folder, "stripes.pfm", 256, 256, [](int x, int y) {
    return Vec3{x % 2 == 0 ? 0.9 : 0.1, y < 128 ? 0.9 : 0.3, 0.7};
  });
  return fmt::format(R"("kd": {{"file": {}, "filter": "{}"}})", map, filter);
}

const std::string furniture = R"(,
    {"type": "sphere", "center": [1.2, 0.4, 0], "radius": 0.4, "material": {"kd": 0.4, "ks": 0.3, "model": "ggx"}},
    {"type": "sphere", "center": [0, 0, 0], "radius": 0.4, "material": {"kt": 0.9, "fresnel": true},
     "transform": [{"scale": [1, 2, 1]}, {"translate": [-1.4, 0.9, 0.5]}]},
    {"type": "triangle", "corners": [[-1, 1.9, -1], [1, 1.9, -1], [-1, 1.9, 1]], "material": {"kt": 0.8, "thin": true}})";

}  // namespace

TEST_CASE("windows are found in a room that is turned any way") {
  Random random(GENERATE(1, 2, 3));
  const Vec3 x = random.direction(), y = normalized(cross(x, random.direction())), z = cross(x, y);
  const auto turned = [&](Vec3 v) { return (x * v.x() + y * v.y() + z * v.z()).as<float>(); };
  // Two side by side in one wall, and one in the next.
  const std::vector<Opening> windows = {
      Opening::around(turned({2, 0.2, -1}), turned({1, 0, 0}), turned({0, 1, 0}), {0.6F, 0.4F}),
      Opening::around(turned({2, 0.2, 0.8}), turned({1, 0, 0}), turned({0, 1, 0}), {0.6F, 0.4F}),
      Opening::around(turned({0, 0, -2}), turned({0, 0, -1}), turned({0, 1, 0}), {0.5F, 0.7F})};
  const auto escape_through = [&](const Opening& window) {
    const Vec3f point = turned(random.point(1.6)), place = random.point(1).as<float>();
    return Escape{point, normalized(window.center + window.half_edges[0] * place.x +
                                    window.half_edges[1] * place.y - point)};
  };
  std::vector<Escape> escapes;
  std::vector<Vec3f> normals;
  for (int i = 0; i < 3000; ++i) {
    escapes.push_back(escape_through(windows[i % 3]));
    normals.push_back(std::array{x, -y, z, random.direction()}[i % 4].as<float>());
  }
  const std::vector<Opening> found = find_openings(escapes, normals, Vec3f::all(-3), Vec3f::all(3));
  REQUIRE(found.size() >= windows.size());
  for (const Opening& window : windows) {
    const Opening nearest = std::ranges::min(std::span(found).first(3), {}, [&](const Opening& each) {
      return length(each.center - window.center);
    });
    CHECK(length(nearest.center - window.center) < 0.1F);
    CHECK(std::abs(nearest.area / window.area - 1) < 0.2F);
    CHECK(dot(nearest.normal, window.normal) > 0.999F);
  }
}

TEST_CASE("a sky that is open all round has no openings") {
  Random random(4);
  std::vector<Escape> escapes(2000);
  for (Escape& escape : escapes) escape = {random.point(1).as<float>(), random.direction().as<float>()};
  const std::vector<Vec3f> normals(100, Vec3f{0, 1, 0});
  CHECK(find_openings(escapes, normals, Vec3f::all(-1), Vec3f::all(1)).empty());
  CHECK(find_openings({}, {}, {}, {}).empty());
}

TEST_CASE("a skylight gives each pixel its form factor, with little noise") {
  const std::string room = skylit_room(R"("kd": 0)");
  const auto error_of = [](const Image& image) {
    double sum = 0, squares = 0;
    for (int y = 0; y < 24; ++y) {
      for (int x = 0; x < 24; ++x) {
        const double expected = 0.5 * 4 * hole_form_factor((x + 0.5) / 12 - 1, (y + 0.5) / 12 - 1);
        const double error = pixel_of(image, x, y).x() / expected - 1;
        sum += error;
        squares += error * error;
      }
    }
    return std::pair(sum / (24 * 24), std::sqrt(squares / (24 * 24)));
  };
  const auto [bias, noise] = error_of(rendered(room));
  CHECK(std::abs(bias) < 0.01);
  // Nothing is learnt under this strategy, which aims by the cosine.
  CHECK(noise < 0.4 * error_of(rendered(room, {"/render/strategy=lights"})).second);
}

TEST_CASE("what is learnt of a furnished room leaves its light as it is, at any depth") {
  const std::string room = skylit_room(R"("kd": 0.7)", furniture);
  const std::string depth = fmt::format("/render/max_depth={}", GENERATE(1, 6));
  CHECK(mean_of(rendered(room, {depth, "/render/samples=128"})) ==
        Near{mean_of(rendered(room, {depth, "/render/samples=512", "/render/strategy=materials"})), 0.02});
}

TEST_CASE("bounces learn to aim at the patch that a spot lights in Ulbricht's sphere") {
  const SceneDescription room = described(R"("camera": {"eye": [0, 0.1, 0.2], "look": [0, 0, -1], "fov": 80},
      "render": {"integrator": "path", "width": 48, "height": 48, "samples": 32}, "ambient": 0,
      "lights": [{"type": "spot", "position": [0, 0, 0], "direction": [0.6, 0, 0.8], "cutoff": 4, "softness": 0,
                  "color": 1000, "attenuation": [0, 0, 1]}],
      "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"kd": 0.5}}])");
  // Each bounce spreads evenly over the wall.
  const double expected = 1000 * (1 - std::cos(radians(4))) / 4;
  const Image image = rendered(room);
  CHECK(mean_of(image) == grey(expected, 0.02));
  // By the cosine, one bounce in 800 would find the patch, and most pixels would have none.
  double squares = 0;
  for (const float value : image.values()) squares += std::pow(value / expected - 1, 2);
  CHECK(std::sqrt(squares / static_cast<double>(image.values().size())) < 0.5);
  CHECK(differing_pixels(rendered(room, Pass::color, "scalar"), image, 0) == 0);
}

TEST_CASE("a path's last hit gets the sky that comes by no opening") {
  // The camera sees the floor in a small mirror. The walls let in about a tenth of the light.
  const std::string room = skylit_room(R"("kd": 0, "kt": 0.1, "thin": true)", R"(,
      {"type": "triangle", "corners": [[0.8, 1.1, 0.1], [1.2, 1.1, 0.1], [1, 0.9, -0.1]],
       "material": {"kd": 0, "km": 1}})");
  const auto light_by = [&](const std::string& strategy, int samples) {
    return mean_of(rendered(
        room,
        {"/camera/eye=[1, 1, 1]", "/camera/look=[0, 0, -1]", "/camera/up=[0, 1, 0]", "/camera/height=0.05",
         "/render/max_depth=1", "/render/strategy=" + strategy, fmt::format("/render/samples={}", samples)}));
  };
  const Vec3 by_cosine = light_by("lights", 1024);
  REQUIRE(by_cosine.x() > 0.5 * 4 * hole_form_factor(1, 0) * 1.05);
  CHECK(light_by("both", 256) == Near{by_cosine, 0.02});
}

TEST_CASE("an opening's view is its form factor, from afar") {
  const Opening hole = Opening::around({0, 2, 0}, {0, 1, 0}, {1, 0, 0}, {0.5F, 0.5F});
  for (const float x : {0.0F, 1.0F, 3.0F})
    CHECK(std::abs(hole.view_from({x, 0, 0.5F}, {0, 1, 0}) / (pi * hole_form_factor(x, 0.5)) - 1) < 0.1);
  CHECK(hole.view_from({0, 0, 0}, {0, -1, 0}) == 0);
  CHECK(hole.view_from({0, 3, 0}, {0, -1, 0}) == 0);
}

TEST_CASE("bounces that glance at a mipmap get the light of the unfiltered image") {
  const Scratch folder;
  const auto light_with = [&](const std::string& filter) {
    return mean_of(rendered(skylit_room(striped_walls(folder, filter)), {"/objects/0/material/kd=0.9"}));
  };
  CHECK(light_with("mipmap") == Near{light_with("nearest"), 0.01});
}

TEST_CASE("a room with openings has the same floats for any thread count and instruction set") {
  const Scratch folder;
  const SceneDescription room =
      described(skylit_room(striped_walls(folder, "mipmap"), furniture), {"/render/samples=5"});
  Image expected;
  with_threads(1, [&] { expected = rendered(room); });
  for (const std::string& simd : supported_simd_targets()) {
    INFO(simd);
    Image image;
    with_threads(3, [&] { image = rendered(room, Pass::color, simd); });
    CHECK(std::memcmp(image.values().data(), expected.values().data(), expected.values().size_bytes()) == 0);
  }
}

}  // namespace glint::testing
