#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// The wall z = -4, whose `uv` pass holds its x and y.
const std::string wall = R"("objects": [{"type": "plane", "point": [0, 0, -4], "normal": [0, 0, 1]}])";

/// Where the top right pixel of a 4 by 2 image sees the wall.
Vec3 corner_point(const std::string& camera) {
  return pixel_of(rendered(R"("render": {"width": 4, "height": 2}, "camera": {"eye": [0, 0, 0], )" + camera +
                               "}, " + wall,
                           {}, Pass::uv),
                  3, 0);
}

/// One pixel that spans -1 to 1 on the wall, which glows to the right of `edge`.
Image half_lit_pixel(double edge, const Settings& settings) {
  return rendered(
      fmt::format(
          R"("camera": {{"type": "orthographic", "eye": [0, 0, 0], "height": 2}}, "render": {{"width": 1, "height": 1, "samples": 1024}},
      "objects": [{{"type": "box", "min": [{}, -90, -5], "max": [90, 90, -4], "material": {{"ke": 1}}}}])",
          edge),
      settings);
}

}  // namespace

TEST_CASE("a pixel's ray goes through its centre on the window") {
  CHECK(corner_point(R"("fov": 90)") == Near{{6, 2, 0}});
  CHECK(corner_point(R"("focal_length": 2, "width": 1, "height": 1)") == Near{{1.5, 0.5, 0}});
  CHECK(corner_point(R"("fov": 90, "shift": [0.5, 0.25])") == Near{{10, 4, 0}});
  CHECK(corner_point(R"("type": "orthographic", "height": 8)") == Near{{6, 2, 0}});
  CHECK(corner_point(R"("type": "orthographic", "height": 8, "oblique": [0.5, 0.25])") == Near{{4, 1, 0}});
}

TEST_CASE("only what lies between near and far is seen, and culling hides inner sides") {
  const std::string ball = R"("objects": [{"type": "sphere", "center": [0, 0, -5], "radius": 1}])";
  const auto depth = [&](const Settings& settings) {
    return seen(ball, {}, {0, 0, -1}, settings, Pass::depth);
  };
  CHECK(depth({}) == grey(4));
  CHECK(depth({"/camera/near=4.5"}) == grey(6));
  CHECK(depth({"/camera/far=3.9"}) == grey(0));
  CHECK(depth({"/camera/near=4.5", "/camera/cull_backfaces=true"}) == grey(0));
  CHECK(corner_point(R"("focal_length": 4.1, "height": 1)") == grey(0));
}

TEST_CASE("samples average over the pixel by its filter") {
  CHECK(mean_of(half_lit_pixel(0.4, {})) == grey(0.3, 0.005));
  // A tent reaches one pixel from the centre, so an eighth of it lies beyond the pixel's side.
  CHECK(mean_of(half_lit_pixel(1, {"/render/filter=tent"})) == grey(0.125, 0.02));
  for (const std::string filter : {"gaussian", "blackman_harris"}) {
    const auto share = [&](double edge) {
      return mean_of(half_lit_pixel(edge, {"/render/filter=" + filter})).x();
    };
    CHECK(share(1) > 0.05);
    CHECK(share(1) + share(-1) == Approx(1).margin(0.005));
  }
}

TEST_CASE("a transparent image has coverage as alpha, and no background in its edge colours") {
  const Image image = half_lit_pixel(0.4, {"/render/transparent=true", "/background=[0, 5, 0]"});
  CHECK(pixel_of(image, 0, 0) == grey(1));
  CHECK(image.pixel(0, 0)[3] == Approx(0.3).margin(0.002));
}

TEST_CASE("a lens spreads a point over its circle of confusion, except in focus") {
  const std::string dot =
      R"("objects": [{"type": "disc", "center": [0, 0, -4], "normal": [0, 0, 1], "radius": 0.25, "material": {"ke": 1}}])";
  const auto focused_at = [&](const std::string& depth) {
    return seen(dot, {}, {0, 0, -1},
                {"/render/samples=1024", "/camera/aperture=1", "/camera/focus_distance=" + depth});
  };
  CHECK(focused_at("4") == grey(1));
  CHECK(focused_at("2") == grey(0.25, 0.01));
}

TEST_CASE("a camera that looks along its up still sees the whole window") {
  const Image depths = rendered(
      R"("camera": {"eye": [0, 4, 0], "look": [0, -1, 0], "fov": 90}, "render": {"width": 2, "height": 2}, "objects": [)" +
          floor_of("") + "]",
      {}, Pass::depth);
  CHECK(mean_of(depths) == grey(std::sqrt(16 + 4 + 4)));
}

}  // namespace glint::testing
