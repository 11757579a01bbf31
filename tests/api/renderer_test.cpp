#include "render/renderer.hpp"
#include "api/pictures.hpp"
#include "prepare/prepared_scene.hpp"

namespace glint::testing {
namespace {

const std::string two_things = R"("render": {"width": 40, "height": 36, "samples": 2}, "objects": [
  {"type": "sphere", "center": [0, 0, 0], "radius": 1}, {"type": "box", "min": [1, -1, 0], "max": [2, 0, 1]}])";

const plain::Camera from_the_side{.eye = {6, 2, 3}, .fov = 30};

}  // namespace

TEST_CASE("an exact take has the pixels of a scene that is loaded with its settings") {
  const Settings look =
      GENERATE(Settings{}, Settings{{"photo", true}}, Settings{{"floor", true}, {"edges", true}});
  Renderer renderer(scene_from(two_things, {.settings = look}));
  // From below there is no floor, and with 8 samples the studio's lights turn soft.
  for (const Settings& change :
       {Settings{{"camera.view", "top"}}, Settings{{"camera.view", "bottom"}}, Settings{},
        Settings{{"samples", 8}, {"width", 20}}, Settings{{"camera.type", "orthographic"}}}) {
    Settings both = look;
    both.insert(both.end(), change.begin(), change.end());
    const Image loaded = render(scene_from(two_things, {.settings = both}));
    CHECK(same_pixels(renderer.render({.settings = change, .exact = true})["color"], loaded));
    CHECK(mean_difference(renderer.render({.settings = change})["color"], loaded) < 2e-3);
  }
}

TEST_CASE("other cameras share the BVH, and the order of takes changes no pixel") {
  // A scene of a few things is simply built again.
  const Scene scene = scene_from(R"("render": {"width": 40, "height": 36, "samples": 2}, "floor": true,
    "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "fur": {"count": 50, "length": 0.3}}])");
  Renderer renderer(scene);
  const auto geometry = [&] { return renderer.tiles().prepared().tables.geometry; };
  const Image side = renderer.render({.camera = from_the_side})["color"];
  const auto first = geometry();
  for (const Take& take : {Take{}, Take{.settings = {{"camera.view", "left"}, {"width", 9}, {"samples", 1}}},
                           Take{.camera = plain::Camera{.height = 4}}, Take{.frame = 3, .turntable = 4}}) {
    renderer.render(take);
    CHECK(geometry() == first);
  }
  CHECK(same_pixels(renderer.render()["color"], render(scene)));
  renderer.render({.camera = from_the_side, .exact = true});
  CHECK(geometry() != first);
  CHECK(same_pixels(renderer.render({.camera = from_the_side})["color"], side));
}

TEST_CASE("a camera replaces all of the scene's own, and sees what is far from it as sharply") {
  const std::string balls = R"("render": {"width": 31, "height": 31}, "lights": "studio", "objects": [
    {"type": "sphere", "center": [0, 0, 0], "radius": 1}, {"type": "sphere", "center": [1e9, 0, 0], "radius": 1}])";
  Renderer renderer(scene_from(balls + R"(, "camera": {"type": "orthographic", "height": 3, "far": 2,
    "shift": [1, 0], "keyframes": [{"frame": 1, "eye": [0, 0, 5]}]})"));
  const Frame frame = renderer.render(
      {.camera = plain::Camera{.eye = {1e9, 0, 4}, .look_at = {1e9, 0, 0}}, .passes = {"depth", "id"}});
  CHECK(frame["depth"].pixel(15, 15)[0] == Approx(3).epsilon(1e-5));
  CHECK(frame["id"].pixel(15, 15)[0] == 2);
  CHECK(frame["id"].pixel(0, 0)[0] == 0);
  CHECK_THROWS_WITH(frame["normal"], contains("no pass"));
}

TEST_CASE("progress rises to 1, and a renderer outlives a cancellation and bad takes") {
  const Scene scene = scene_from(two_things);
  Renderer renderer(scene, {.threads = 2});
  std::vector<double> shares;
  renderer.render({.passes = {"normal"}, .on_progress = [&](double share) { shares.push_back(share); }});
  CHECK(shares == std::vector{0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0});

  std::atomic<bool> stop = false;
  const Take stopping{
      .settings = {{"width", 320}}, .on_progress = [&](double) { stop = true; }, .stop = &stop};
  CHECK_THROWS_AS(renderer.render(stopping), Cancelled);
  CHECK_THROWS_AS(Renderer(scene).render(stopping), Cancelled);
  CHECK_THROWS_WITH(renderer.render({.on_progress = [](double) { throw Error("mine"); }}), "mine");
  CHECK_THROWS_WITH(renderer.render({.settings = {{"photo", true}}}),
                    contains("only when the scene is made"));
  CHECK_THROWS_WITH(renderer.render({.settings = {{"samples", 0}}}), contains("at least 1"));
  CHECK_THROWS_WITH(renderer.render({.passes = {"dept"}}), contains("unknown pass"));
  CHECK(same_pixels(renderer.render()["color"], render(scene)));
}

}  // namespace glint::testing
