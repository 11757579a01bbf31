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

TEST_CASE("a window may be mirrored, cropped, stretched and measured along any axis") {
  CHECK(corner_point(R"("fov": 90, "mirrored": true)") == Near{{-6, 2, 0}});
  CHECK(corner_point(R"("fov": 90, "pixel_aspect": 2)") == Near{{12, 2, 0}});
  CHECK(corner_point(R"("fov": 90, "fov_axis": "horizontal")") == Near{{3, 1, 0}});
  CHECK(corner_point(R"("fov": 90, "fov_axis": "larger")") == Near{{3, 1, 0}});
  CHECK(corner_point(R"("fov": 90, "fov_axis": "smaller")") == Near{{6, 2, 0}});
  CHECK(corner_point(R"("fov": 90, "fov_axis": "diagonal")") == Near{Vec3{6, 2, 0} / std::sqrt(5.0)});
  CHECK(corner_point(R"("fov": 90, "crop_offset": [0, 0.5], "crop_size": [0.5, 0.5])") == Near{{-1, -1, 0}});
}

TEST_CASE("filters with radii and negative lobes weigh an edge as their integrals do") {
  const auto beyond = [](double pixels, const std::string& filter, Settings settings = {}) {
    settings.push_back("/render/filter=" + filter);
    return mean_of(half_lit_pixel(2 * pixels, settings)).x();
  };
  CHECK(beyond(0.5, "box", {"/render/filter_radius=[2, 1]"}) == Approx(0.375).margin(0.003));
  CHECK(beyond(1, "tent", {"/render/filter_radius=2"}) == Approx(0.125).margin(0.003));
  CHECK(beyond(0.5, "gaussian", {"/render/filter_radius=2", "/render/filter_sigma=0.5"}) ==
        Approx(std::erfc(std::sqrt(0.5)) / 2).margin(0.003));
  // Catmull and Rom's outer lobe is -(t - 1)(t - 2)^2 / 2, from 1 to 2.
  CHECK(beyond(1, "mitchell", {"/render/filter_b=0", "/render/filter_c=0.5"}) ==
        Approx(-1.0 / 24).margin(0.003));
  CHECK(beyond(1, "lanczos") == Approx(-0.0666).margin(0.01));
  for (const int samples : {2, 7, 8, 13, 30})
    CHECK(beyond(-9, "lanczos", {fmt::format("/render/samples={}", samples)}) == Approx(1).margin(1e-5));
}

TEST_CASE("counted in scatterings, each step of depth adds one bounce to a furnace") {
  const std::string material = GENERATE(R"("kd": 0.5)", R"("kd": 0, "km": 0.5)");
  const auto light = [&](int depth, const std::string& hidden) {
    return seen(R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"ke": 1, )" +
                    material + "}}]",
                {}, {0, 0, -1},
                {"/render/integrator=path", "/render/samples=256", "/render/depth_counting=scatterings",
                 "/render/caustics=paths", fmt::format("/render/max_depth={}", depth),
                 "/render/hide_emitters=" + hidden});
  };
  CHECK(light(0, "false") == grey(1));
  CHECK(light(1, "false") == grey(1.5, 0.02));
  CHECK(light(2, "false") == grey(1.75, 0.02));
  CHECK(light(1, "true") == grey(0.5, 0.04));
}

TEST_CASE("an atmosphere dims what lies in it, but not within a solid") {
  const std::string integrator = GENERATE("whitted", "path");
  const std::string scene =
      R"("ambient": 0, "atmosphere": {"kt": 1, "ior": 1, "absorption": 0.25}, "objects": [
      {"type": "box", "min": [-9, -9, -5], "max": [9, 9, -4], "material": {"kd": 0, "ke": 1}},
      {"type": "sphere", "center": [0, 0, -2], "radius": 0.5, "material": {"kd": 0, "kt": 1, "ior": 1}}])";
  CHECK(seen(scene, {2, 0, 0}, {0, 0, -1}, {"/render/integrator=" + integrator}) == grey(std::exp(-1), 1e-3));
  CHECK(seen(scene, {}, {0, 0, -1}, {"/render/integrator=" + integrator}) == grey(std::exp(-0.75), 1e-3));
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
