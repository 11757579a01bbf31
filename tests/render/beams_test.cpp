// The scalar kernels trace each ray alone. The others first sift the tree for whole packets, which must not
// show.
#include "render/rendering.hpp"
#include "simd/target.hpp"

namespace glint::testing {
namespace {

/// A point of a coarse grid, so that planes, edges, lights and the eye often coincide exactly.
Vec3 grid_point(Random& random) {
  const Vec3 point = random.point(4);
  return Vec3{std::round(point.x()), std::round(point.y()), std::round(point.z())} / 2;
}

Vec3 some_axis(Random& random) {
  Vec3 axis;
  axis[static_cast<int>(random.between(0, 3))] = random.between(-1, 1) < 0 ? -1 : 1;
  return axis;
}

/// Panels along the axes, tilted triangles and slivers. Normals, if it has them, lift its shadow rays.
std::shared_ptr<Mesh> clutter(Random& random, bool smooth) {
  auto mesh = std::make_shared<Mesh>();
  const auto add = [&](const Vec3& a, const Vec3& b, const Vec3& c) {
    const auto first = static_cast<std::uint32_t>(mesh->positions.size());
    mesh->triangles.push_back({first, first + 1, first + 2});
    for (const Vec3& corner : {a, b, c}) {
      mesh->positions.push_back(corner);
      if (smooth)
        mesh->normals.push_back(normalized(cross(b - a, c - a) * 50 + random.direction()).as<float>());
    }
  };
  for (int i = 0; i < 4; ++i) {
    const Vec3 corner = grid_point(random), along = some_axis(random),
               across{along.y(), along.z(), along.x()};
    add(corner, corner + along, corner + along + across);
    add(corner, corner + along + across, corner + across);
    add(corner, corner + random.point(1), corner + random.point(1));
    add(corner, corner + random.point(std::pow(10, random.between(-7, -1))), grid_point(random));
  }
  return mesh;
}

SceneDescription cluttered_scene(unsigned seed) {
  Random random(seed);
  SceneDescription scene = described(R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1}])",
                                     {"/render/width=64", "/render/height=32", "/render/max_depth=2",
                                      seed % 5 == 0 ? "/render/samples=2" : "/render/samples=1"});
  const auto with = [](const auto& more) {
    return Material::of("", part::Lambert{{Color::all(0.6F)}}, part::Gloss{.ks = {Color::all(0.2F)}}, more);
  };
  scene.materials = {with(part::Specular()), with(part::Specular{.km = {Color::all(0.5F)}}),
                     with(part::Specular{.kt = {Color{0.9F, 0.5F, 0.3F}}}),
                     with(part::Presence{.single_sided = seed % 2 == 0}),
                     with(part::Presence{.opacity = {seed % 3 == 0 ? 0.5F : 1.0F}})};

  const double size = std::pow(1000, static_cast<int>(seed % 3) - 1);
  const Transform place =
      Transform::scaling(Vec3::all(size)) * Transform::translation(Vec3::all(seed % 4 == 0 ? 300 : 0));
  scene.objects.clear();
  for (int material = 0; material < 5; ++material) {
    const Vec3 base = grid_point(random);
    scene.objects.push_back({MeshShape{clutter(random, material == 3)}, place, material});
    for (int i = 0; i < 3; ++i) {
      scene.objects.push_back({Sphere{base + random.point(0.2), random.between(0.02, 0.2)}, place, material});
      scene.objects.push_back(
          {Cone{base + random.point(0.1), base + random.point(1), random.between(0, 0.05), 0.03}, place,
           material});
    }
  }
  if (seed % 7 == 0) scene.objects.push_back({Plane{{0, -1, 0}, {0, 1, 0}}, place, 0});

  const Vec3 eye = grid_point(random) * 2 + Vec3{0, 0, 0.25};
  const Mesh& seen = *std::get<MeshShape>(scene.objects[seed % 5 * 7].shape).mesh;
  const Vec3 target = seen.positions[static_cast<std::size_t>(random.between(0, 48))];
  scene.camera = {.type = seed % 6 == 1 ? Camera::Type::orthographic : Camera::Type::perspective,
                  .eye = place.point(eye),
                  .look = normalized(target - eye),
                  .window_height = random.between(0.01, 0.2) * (seed % 6 == 1 ? size : 1),
                  .near = seed % 4 == 1 ? random.between(0, 3) * size : 0,
                  .cull_backfaces = seed % 8 == 3};
  scene.lights = {{.position = place.point(grid_point(random))},
                  {.position = place.point(eye + random.point(1))},
                  {.position = place.point(target + random.point(0.1))},
                  {.type = Light::Type::directional,
                   .direction = seed % 2 == 0 ? some_axis(random) : random.direction()}};
  return scene;
}

/// Its near plane cuts away a wall that would hide all else. The ellipsoid is an instance, whose box reaches
/// through the wall.
SceneDescription scene_behind_clipped_wall() {
  std::string objects = R"("objects": [
      {"type": "sphere", "center": [0, 0, 0], "radius": 1,
       "transform": [{"scale": [0.5, 0.5, 4]}, {"rotate": [0, 1, 0, 40]}, {"translate": [0, 0, -5]}]},
      {"type": "triangle", "corners": [[-9, -9, -3], [9, -9, -3], [0, 9, -3]]})";
  for (int i = 0; i < 20; ++i)
    objects += fmt::format(R"(, {{"type": "sphere", "center": [{}, 0, -30], "radius": 0.2}})", i * 0.5 - 5);
  SceneDescription scene =
      described(objects + "]", {"/render/width=64", "/render/height=32", "/render/samples=1"});
  scene.camera = {.window_height = 0.1, .near = 3.5};
  scene.lights = {{.position = {-1, 2, -3.2}}};
  return scene;
}

}  // namespace

TEST_CASE("a packet that starts beyond a wall sees what single rays see") {
  const SceneDescription scene = scene_behind_clipped_wall();
  const Image expected = rendered(scene, Pass::color, "scalar");
  REQUIRE(max_component(pixel_of(expected, 32, 12)) > 0.1);
  for (const std::string& simd : supported_simd_targets())
    CHECK(differing_pixels(rendered(scene, Pass::color, simd), expected, 0) == 0);
}

TEST_CASE("a shadow is tinted by more sheets than a packet can list") {
  constexpr int sheets = 300;
  std::string members = R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}],
      "camera": {"eye": [0, 0.5, 0], "look": [0, -1, 0], "fov": 1}, "objects": [)" +
                        floor_of(R"("kd": 1)");
  for (int height = 1; height <= sheets; ++height) {
    members += fmt::format(R"(, {{"type": "triangle", "corners": [[-1, {0}, -1], [1, {0}, -1], [0, {0}, 1]],
                                 "material": {{"kt": 0.99}}}})",
                           height);
  }
  const SceneDescription scene =
      described(members + "]", {"/render/width=32", "/render/height=32", "/render/samples=1"});
  for (const std::string& simd : supported_simd_targets())
    CHECK(mean_of(rendered(scene, Pass::color, simd)) == grey(std::pow(0.99, sheets), 1e-4));
}

TEST_CASE("packets that share their way down the tree see what single rays see") {
  const std::vector<std::string> targets = supported_simd_targets();
  constexpr unsigned seeds = 240;
  unsigned lit = 0;
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const SceneDescription scene = cluttered_scene(seed);
    const Image expected = rendered(scene, Pass::color, "scalar");
    lit += differing_pixels(expected, Image(expected.width(), expected.height()), 0.1) > 100 ? 1 : 0;
    for (const std::string& simd : targets) {
      INFO(simd << " with the seed " << seed);
      if (simd != "scalar") REQUIRE(differing_pixels(rendered(scene, Pass::color, simd), expected, 0) == 0);
    }
  }
  CHECK(lit > seeds / 2);
}

}  // namespace glint::testing
