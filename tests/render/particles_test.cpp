#include "scene/particles.hpp"

#include "render/rendering.hpp"

namespace glint::testing {
namespace {

SceneDescription with_particles(const std::string& keys, const Settings& settings = {}) {
  return described(R"("fps": 10, "objects": [{"type": "particles", )" + keys + "}]", settings);
}

/// In the world, at a time in seconds.
std::vector<Sphere> balls_at(const SceneDescription& rest, double time) {
  const Object object = pose(rest, 1 + 10 * time).objects[0];
  const auto& particles = std::get<Particles>(object.shape);
  std::vector<Sphere> balls;
  for (std::uint32_t i = 0; i < particles.primitive_count(); ++i)
    balls.push_back(particles.placed(*object.transform, i));
  return balls;
}

const std::string one_particle = R"("count": 1, "burst": true, "life": 4, )";

}  // namespace

TEST_CASE("particles: their ways agree with small steps of Newton's law, also over bounces") {
  const double drag = GENERATE(0.0, 1e-4, 0.7, 5.0);
  const SceneDescription scene = with_particles(
      one_particle +
      fmt::format(
          R"("emitter": [1, 2, 3], "velocity": [2, 3, -1], "drag": {}, "wind": [1, 0, 1], "floor": 0.5, "bounce": 0.6, "size": 1e-9)",
          drag));
  Vec3 place{1, 2, 3}, velocity{2, 3, -1};
  for (int step = 1; step <= 20'000; ++step) {
    const Vec3 change = (Vec3{0, -9.81, 0} - (velocity - Vec3{1, 0, 1}) * drag) * 1e-4;
    place += (velocity + change / 2) * 1e-4;
    velocity += change;
    if (place.y() < 0.5 && velocity.y() < 0) velocity = velocity * Vec3{0.6, -0.6, 0.6};
    if (step % 5000 == 0) CHECK(balls_at(scene, step * 1e-4).at(0).center == Near{place, 1e-3});
  }
}

TEST_CASE("particles: the count holds, and births keep between start and stop") {
  const SceneDescription steady = with_particles(R"("count": 300, "life": [0.5, 2])");
  for (const double time : {-0.1, 0.0, 0.37, 5000.0}) CHECK(balls_at(steady, time).size() == 300);
  const SceneDescription timed = with_particles(R"("count": 300, "life": 2, "start": 1, "stop": 4)");
  for (const auto& [time, count] : {std::pair{0.9, 0}, {1.5, 75}, {3.5, 300}, {5.0, 150}, {6.1, 0}})
    CHECK(std::abs(std::ssize(balls_at(timed, time)) - count) <= (count % 300 == 0 ? 0 : 3));
  CHECK(frame_range(timed).value_or(FrameRange{}).last == 61);
  CHECK(balls_at(with_particles(one_particle + R"("seed": 1)"), 4.1).empty());
}

TEST_CASE("particles: they fill their emitter and their cone evenly") {
  const std::string many = R"("count": 4000, "burst": true, "life": 2, "gravity": 0, )";
  const auto share_of = [](const std::vector<Sphere>& balls, const auto& holds) {
    return Vec3::all(static_cast<double>(std::ranges::count_if(balls, holds, &Sphere::center)) / 4000);
  };
  const auto cone =
      balls_at(with_particles(many + R"("velocity": [0, 0, 2], "spread": 60, "speed_spread": 0.5)"), 1);
  CHECK(share_of(cone, [](const Vec3& p) {
          return normalized(p).z() >= 0.5 && std::abs(length(p) - 2) <= 1;
        }) == grey(1));
  CHECK(share_of(cone, [](const Vec3& p) { return normalized(p).z() > 0.75 && p.x() > 0; }) ==
        grey(0.25, 0.1));
  const auto within_one = [](const Vec3& p) { return length(p) < 1; };
  const auto from = [&](const std::string& emitter) {
    return balls_at(with_particles(many + R"("emitter": )" + emitter), 0);
  };
  CHECK(share_of(from(R"({"type": "sphere", "radius": 2})"), within_one) == grey(0.125, 0.15));
  CHECK(share_of(from(R"({"type": "disc", "radius": 2})"), within_one) == grey(0.25, 0.1));
  CHECK(share_of(from(R"({"type": "box", "min": [0, 0, 0], "max": [1, 0, 2]})"), within_one) ==
        grey(pi / 8, 0.1));
}

TEST_CASE("particles: a frame depends on its time and the seed alone") {
  const std::string keys = R"("count": 50, "velocity": [0, 3, 0], "spread": 40, "flutter": 0.2, "seed": )";
  const SceneDescription rest = with_particles(keys + "7");
  const Vec3 place = balls_at(rest, 2.25)[9].center;
  CHECK(balls_at(pose(pose(rest, 90), 3), 2.25)[9].center == place);
  CHECK(balls_at(with_particles(keys + "7", {"/frames=[20, 30]"}), 2.25)[9].center == place);
  CHECK(balls_at(with_particles(keys + "8"), 2.25)[9].center != place);
  CHECK(balls_at(rest, 3.25)[9].center != place);
}

TEST_CASE("particles: an emitter that moves carries them along, or leaves them in the world") {
  const std::string keys =
      one_particle +
      R"("start": 1, "gravity": 2, "size": 0.2, "transform": [{"scale": 3}, {"rotate": [0, 0, 1, 90]}],
      "keyframes": [{"frame": 1, "transform": {"translate": [0, 0, 0]}}, {"frame": 41, "transform": {"translate": [0, 0, 8]}}])";
  const Sphere carried = balls_at(with_particles(keys), 2).at(0),
               left = balls_at(with_particles(keys + R"(, "space": "world")"), 2).at(0);
  CHECK(carried.center == Near{{3, 0, 4}});
  CHECK(left.center == Near{{0, -1, 2}});
  CHECK(Vec3{carried.radius, left.radius} == Near{{0.3, 0.1}});
}

TEST_CASE("particles: a trail follows the way with no gaps, and they come to lie on the floor") {
  const auto trail =
      balls_at(with_particles(one_particle + R"("velocity": [1, 0, 0], "gravity": 2, "trail": 0.5)"), 1);
  CHECK(trail.front().center == Near{{1, -1, 0}});
  CHECK(trail.back().center == Near{{0.5, -0.25, 0}});
  for (std::size_t i = 1; i < trail.size(); ++i)
    CHECK(length(trail[i].center - trail[i - 1].center) < trail[i].radius + trail[i - 1].radius);
  CHECK(balls_at(
            with_particles(one_particle + R"("velocity": [1, 0, 0], "gravity": 2, "floor": -1, "size": 0.5)"),
            3)
            .at(0)
            .center == Near{{1, -0.75, 0}});
}

TEST_CASE("particles: they look like the spheres that they are, in any material and under both integrators") {
  const std::string material =
      GENERATE(R"({"kd": 0.5, "ke": 4})", R"({"kd": 0, "kt": 1, "ior": 1.4, "absorption": [2, 0, 0]})",
               R"({"kd": {"type": "checker", "scale": 4}, "km": 0.3})");
  const Settings settings{GENERATE("/render/integrator=whitted", "/render/integrator=path"),
                          "/render/width=24", "/render/height=16", "/render/samples=16",
                          "/render/photons=2000"};
  const std::string cloud =
      R"("count": 12, "size": 0.6, "gravity": 0, "emitter": {"type": "sphere", "center": [0, 1.5, 0], "radius": 1}, "material": )" +
      material;
  std::string spheres;
  for (const Sphere& ball : balls_at(with_particles(cloud), 0))
    spheres += fmt::format(R"(, {{"type": "sphere", "center": {}, "radius": 0.3, "material": {}}})",
                           json(ball.center), material);
  const std::string room =
      R"("camera": {"eye": [0, 3, 5], "look_at": [0, 1, 0]}, "background": 0.2, "lights": [{"type": "point", "position": [1, 9, 0]}], "objects": [)" +
      floor_of(R"("kd": 0.5, "km": 0.3)");
  const Image expected = rendered(room + spheres + "]", settings),
              image = rendered(room + R"(, {"type": "particles", )" + cloud + "}]", settings);
  CHECK(mean_of(image) == Near{mean_of(expected), 0.02});
  if (settings[0].ends_with("whitted")) CHECK(differing_pixels(image, expected, 0.05) <= 2);
}

TEST_CASE("particles: size and colour follow their age, and their glow lights a floor") {
  const std::string scene =
      R"("ambient": 0, "objects": [{"type": "particles", )" + one_particle +
      R"("start": -1, "gravity": 0, "emitter": [0, 2, 0], "size": [0.4, 1.2, 0], "color": [0, [2, 1, 0], "#ff0000"], "material": {"kd": 0, "ke": 8}}, )" +
      floor_of(R"("kd": 1)") + "]";
  CHECK(seen(scene, {0.39, 2, 5}, {0, 0, -1}) == Near{{8, 4, 0}});
  CHECK(seen(scene, {0.41, 2, 5}, {0, 0, -1}) == Vec3{});
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, {"/render/integrator=path", "/render/samples=16"}) ==
        Near{Vec3{8, 4, 0} * 0.04, 0.01});
}

TEST_CASE("particles: a shutter blurs them, with no keyframes") {
  const std::string scene =
      R"("fps": 1, "ambient": 0, "objects": [{"type": "particles", )" + one_particle +
      R"("velocity": [4, 0, 0], "gravity": 0, "size": 1, "material": {"kd": 0, "ke": 1}}])";
  CHECK(seen(scene, {2, 0, 5}, {0, 0, -1}, {"/camera/shutter=1", "/render/samples=256"}) == grey(0.25, 0.04));
}

TEST_CASE("particles: bad systems are refused") {
  CHECK_THROWS_WITH(with_particles(R"("life": [2, 1])"), contains("/objects/0/life/1: must be"));
  CHECK_THROWS_WITH(with_particles(R"("size": [])"), contains("at least one value"));
  CHECK_THROWS_WITH(
      described(
          R"("objects": [{"type": "particles", "count": 15000000}, {"type": "particles", "count": 15000000}])"),
      contains("limit of 20000000 particles"));
  CHECK_THROWS_WITH(
      described(R"("objects": [{"type": "csg", "operation": "union", "objects": [{"type": "particles"}]}])"),
      contains("cannot be part of CSG"));
}

}  // namespace glint::testing
