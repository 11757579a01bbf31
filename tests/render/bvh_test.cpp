#include <cstring>

#include "base/parallel.hpp"
#include "bvh/bare_rays.hpp"
#include "prepare/prepared_scene.hpp"
#include "render/rendering.hpp"
#include "simd/target.hpp"

namespace glint::testing {
namespace {

constexpr double no_crossing = std::numeric_limits<double>::infinity();

/// Moller and Trumbore's test.
double triangle_crossing(Vec3 origin, Vec3 direction, Vec3 a, Vec3 b, Vec3 c) {
  const Vec3 p = cross(direction, c - a), q = cross(origin - a, b - a);
  const double determinant = dot(b - a, p);
  const double u = dot(origin - a, p) / determinant, v = dot(direction, q) / determinant;
  const double t = dot(c - a, q) / determinant;
  return u >= 0 && v >= 0 && u + v <= 1 && t > 0 ? t : no_crossing;
}

/// The first root of a t^2 + 2 b t + c that lies ahead and is `valid`.
double first_root(double a, double b, double c, const std::function<bool(double)>& valid) {
  const double root = std::sqrt(b * b - a * c);
  double first = no_crossing;
  for (const double t : {(-b - root) / a, (-b + root) / a}) {
    if (t > 0 && valid(t)) first = std::min(first, t);
  }
  return first;
}

double shape_crossing(const Shape& shape, Vec3 o, Vec3 d) {
  if (const auto* sphere = std::get_if<Sphere>(&shape)) {
    const Vec3 w = o - sphere->center;
    return first_root(dot(d, d), dot(w, d), dot(w, w) - sphere->radius * sphere->radius,
                      [](double) { return true; });
  }
  if (const auto* disc = std::get_if<Disc>(&shape)) {
    const double t = dot(disc->center - o, disc->normal) / dot(d, disc->normal);
    return t > 0 && length(o + d * t - disc->center) <= disc->radius ? t : no_crossing;
  }
  if (const auto* cone = std::get_if<Cone>(&shape)) {
    const Vec3 axis = cone->apex - cone->base, w = o - cone->base;
    const double s = dot(w, axis) / dot(axis, axis), ds = dot(d, axis) / dot(axis, axis);
    const double growth = cone->apex_radius - cone->base_radius, r = cone->base_radius + growth * s,
                 dr = growth * ds;
    const Vec3 p = w - axis * s, dp = d - axis * ds;
    return first_root(dot(dp, dp) - dr * dr, dot(p, dp) - r * dr, dot(p, p) - r * r,
                      [&](double t) { return s + ds * t >= 0 && s + ds * t <= 1; });
  }
  const Mesh& mesh = *std::get<MeshShape>(shape).mesh;
  double first = no_crossing;
  for (const auto& [a, b, c] : mesh.triangles)
    first = std::min(first, triangle_crossing(o, d, mesh.positions[a], mesh.positions[b], mesh.positions[c]));
  return first;
}

/// A closed, crumpled ball around the origin.
std::shared_ptr<Mesh> crumpled_ball(Random& random, std::uint32_t rows) {
  auto mesh = std::make_shared<Mesh>();
  const std::uint32_t columns = 2 * rows;
  const auto index = [&](std::uint32_t row, std::uint32_t column) {
    return row * columns + (row % rows == 0 ? 0 : column % columns);
  };
  for (std::uint32_t row = 0; row <= rows; ++row) {
    for (std::uint32_t column = 0; column < columns; ++column) {
      mesh->positions.push_back(tilted(180.0 * row / rows, 360.0 * column / columns) *
                                random.between(0.9, 1.1));
      if (row == rows) continue;
      mesh->triangles.push_back({index(row, column), index(row + 1, column), index(row + 1, column + 1)});
      mesh->triangles.push_back({index(row, column), index(row + 1, column + 1), index(row, column + 1)});
    }
  }
  return mesh;
}

Transform random_placement(Random& random) {
  return Transform::translation(random.point(3)) *
         Transform::rotation(random.direction(), random.between(0, 360)) *
         Transform::scaling(random.point(0.3) + Vec3::all(0.6));
}

SceneDescription random_scene(Random& random) {
  SceneDescription scene;
  scene.materials.resize(1);
  scene.objects.push_back({MeshShape{crumpled_ball(random, 8)}, random_placement(random)});
  for (int i = 0; i < 40; ++i) {
    const Vec3 at = random.point(3);
    scene.objects.push_back({Sphere{random.point(3), random.between(0.05, 0.5)}});
    scene.objects.push_back({Disc{random.point(3), random.direction(), random.between(0.1, 0.6)}});
    scene.objects.push_back(
        {Cone{at, at + random.point(1.5), random.between(0, 0.3), random.between(0, 0.3)}});
    if (i % 8 == 0) scene.objects.push_back({scene.objects.back().shape, random_placement(random)});
  }
  // So many copies become instances.
  for (int i = 0; i < 17; ++i) scene.objects.push_back({scene.objects[0].shape, random_placement(random)});
  scene.objects.push_back({MeshShape{crumpled_ball(random, 10)}, random_placement(random)});
  return scene;
}

void cast_in(const PreparedScene& scene, const std::string& simd, std::span<BareRay> rays, bool shadow) {
  cast_rays(simd, *scene.tables.geometry, scene.tables.materials->tints.data(), rays, shadow);
}

struct TreeShape {
  int depth = 0;
  std::size_t nodes = 0, children = 0;
  std::vector<std::uint32_t> ids;
};

/// Also requires that each box lies within its parent's.
void survey(const Node& node, int depth, TreeShape& shape) {
  shape.depth = std::max(shape.depth, depth);
  ++shape.nodes;
  for (int slot = 0; slot < node_width; ++slot) {
    if (node.bounds[0][slot] > node.bounds[1][slot]) continue;
    ++shape.children;
    const Child child = node.children[slot];
    if (child.is_leaf()) {
      for (int i = 0; i < child.size(); ++i)
        shape.ids.push_back(reveal_integer(child.records()[field::id * child.size() + i]));
      continue;
    }
    for (int row = 0; row < 6; row += 2) {
      REQUIRE(std::ranges::min(child.node().bounds[row]) == node.bounds[row][slot]);
      REQUIRE(std::ranges::max(child.node().bounds[row + 1]) == node.bounds[row + 1][slot]);
    }
    survey(child.node(), depth + 1, shape);
  }
}

/// Also requires that the tree holds each primitive once.
TreeShape shape_of_tree(const SceneDescription& scene) {
  const PreparedScene prepared = prepare_scene(scene, "scalar", nullptr);
  const Geometry& geometry = *prepared.tables.geometry;
  TreeShape shape;
  survey(geometry.tree.root.node(), 1, shape);
  std::ranges::sort(shape.ids);
  REQUIRE(std::ranges::adjacent_find(shape.ids) == shape.ids.end());
  REQUIRE(shape.ids.size() == geometry.first_ids.back());
  return shape;
}

}  // namespace

TEST_CASE("the BVH finds the hits that brute force finds, for bundles and for scattered rays") {
  Random random(GENERATE(1U, 2U, 3U));
  const SceneDescription scene = random_scene(random);
  const PreparedScene prepared = prepare_scene(scene, "scalar", nullptr);
  const Transform to_render = prepared.tables.space.from_world();
  REQUIRE(prepared.tables.geometry->instances.size() > 17);

  std::vector<BareRay> rays;
  std::vector<std::pair<double, std::size_t>> expected;
  for (const double scatter : {0.02, 0.1, 0.3, 0.3, 1.0, 5.0, 5.0, 5.0}) {
    const Vec3 from = random.point(4), towards = random.point(1) - from;
    for (int i = 0; i < 16; ++i) {
      const Vec3 origin = from + random.point(scatter),
                 direction = normalized(towards + random.point(3 * scatter));
      rays.push_back({to_render.point(origin).as<float>(), direction.as<float>()});
      auto& nearest = expected.emplace_back(no_crossing, 0);
      for (std::size_t k = 0; k < scene.objects.size(); ++k) {
        const Transform back = scene.objects[k].transform->inverse();
        nearest = std::min(
            nearest, {shape_crossing(scene.objects[k].shape, back.point(origin), back.vector(direction)) *
                          prepared.tables.space.scale,
                      k});
      }
    }
  }
  REQUIRE(std::ranges::count(expected, no_crossing, &std::pair<double, std::size_t>::first) < 100);

  for (const std::string& simd : supported_simd_targets()) {
    std::vector<BareRay> hits = rays, shadows = rays;
    for (std::size_t i = 0; i < rays.size(); ++i) {
      if (expected[i].first != no_crossing)
        shadows[i].t_max = static_cast<float>(expected[i].first * (i % 2 == 0 ? 0.99 : 1.01));
    }
    cast_in(prepared, simd, hits, false);
    cast_in(prepared, simd, shadows, true);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      INFO(simd << " ray " << i);
      REQUIRE(hits[i].hit == (expected[i].first != no_crossing));
      REQUIRE(shadows[i].hit == (hits[i].hit && i % 2 == 1));
      if (!hits[i].hit) continue;
      REQUIRE(hits[i].t_max == Approx(expected[i].first).margin(1e-4));
      REQUIRE(prepared.tables.geometry->object_of(hits[i].id) == expected[i].second);
    }
  }
}

TEST_CASE("rays from inside a closed mesh hit it, also through its vertices and edges") {
  Random random(4);
  const std::shared_ptr<Mesh> ball = crumpled_ball(random, 12);
  SceneDescription scene;
  scene.materials.resize(1);
  scene.objects.push_back({MeshShape{ball}, Transform::scaling(Vec3::all(GENERATE(1e-6, 0.7, 1e7)))});
  // A mesh that moves becomes an instance, if it is large enough.
  scene.objects_move = GENERATE(false, true);
  if (scene.objects_move) ball->triangles.resize(5000, Triangle{0, 0, 0});
  const PreparedScene prepared = prepare_scene(scene, "scalar", nullptr);
  const Transform to_render = prepared.tables.space.from_world() * *scene.objects[0].transform;

  std::vector<BareRay> rays;
  for (const auto& [a, b, c] : ball->triangles) {
    if (a == b && b == c) break;
    for (const double along : {0.0, 0.5, random.between(0, 1)}) {
      const Vec3f origin = to_render.point(random.point(along == 0.5 ? 0 : 0.4)).as<float>();
      rays.push_back(
          {origin,
           to_render.point(ball->positions[a] * (1 - along) + ball->positions[c] * along).as<float>() -
               origin});
    }
  }
  for (const std::string& simd : supported_simd_targets()) {
    for (const bool shadow : {false, true}) {
      std::vector<BareRay> cast = rays;
      cast_in(prepared, simd, cast, shadow);
      CHECK(std::ranges::count(cast, false, &BareRay::hit) == 0);
    }
  }
}

TEST_CASE("rays that start within rounding of a triangle, or skim it, fare alike on every target") {
  Random random(8);
  const std::shared_ptr<Mesh> ball = crumpled_ball(random, 3);
  SceneDescription scene;
  scene.materials.resize(1);
  scene.objects.push_back({MeshShape{ball}});
  const PreparedScene prepared = prepare_scene(scene, "scalar", nullptr);

  std::vector<BareRay> rays;
  for (std::uint32_t i = 0; i < 6000; ++i) {
    const auto [a, b, c] =
        MeshShape{ball}.corners(prepared.tables.space.from_world(), i * 7 % ball->triangles.size());
    const Vec3 along = (b - a) * random.between(0, 0.5) + (c - a) * random.between(0, 0.5);
    const Vec3 direction = normalized(along) + random.direction() * std::exp2(random.between(-24, 4));
    rays.push_back({(a + along).as<float>(), normalized(direction).as<float>(), 0.01F});
  }
  // The scalar target tests every triangle of a leaf in full. The others first rule some out.
  std::vector<BareRay> expected = rays;
  cast_in(prepared, "scalar", expected, false);
  REQUIRE(std::ranges::count_if(expected, [](const BareRay& ray) { return ray.t_max < 1e-6F; }) > 300);
  for (const std::string& simd : supported_simd_targets()) {
    INFO(simd);
    std::vector<BareRay> hits = rays, shadows = rays;
    cast_in(prepared, simd, hits, false);
    cast_in(prepared, simd, shadows, true);
    CHECK(std::ranges::equal(hits, expected, {}, &BareRay::t_max, &BareRay::t_max));
    CHECK(std::ranges::equal(shadows, expected, {}, &BareRay::hit, &BareRay::hit));
  }
}

TEST_CASE("of many objects in one place, the first is seen") {
  std::string objects = R"("objects": [)";
  for (int i = 0; i < 100; ++i) objects += R"({"type": "sphere", "center": [0, 0, -5], "radius": 1}, )";
  CHECK(seen(objects + R"({"type": "sphere", "center": [9, 0, 0], "radius": 1}])", {}, {0, 0.1, -1}, {},
             Pass::id) == grey(1));
}

TEST_CASE("a large tree holds each primitive once, in nodes that are nearly full") {
  Random random(6);
  auto mesh = std::make_shared<Mesh>();
  // Enough for the builder to hand back memory on the way.
  for (std::uint32_t i = 0; i < 3 * 140'000; i += 3) {
    const Vec3 corner = random.point(1);
    mesh->positions.insert(mesh->positions.end(),
                           {corner, corner + random.point(0.03), corner + random.point(0.03)});
    mesh->triangles.push_back({i, i + 1, i + 2});
  }
  SceneDescription scene;
  scene.materials.resize(1);
  scene.objects.push_back({MeshShape{mesh}});
  const TreeShape shape = shape_of_tree(scene);
  CHECK(shape.children > 6 * shape.nodes);
}

TEST_CASE("a tree stays within its depth when each object dwarfs the last") {
  SceneDescription scene;
  scene.materials.resize(1);
  const int count = GENERATE(400, 3000);
  for (int i = 0; i < count; ++i) {
    const double size = std::exp2(-45.0 * i / count);
    scene.objects.push_back({Sphere{{size, 0, 0}, size / 4}});
  }
  CHECK(shape_of_tree(scene).depth <= max_tree_depth);
}

TEST_CASE("scattered rays that enter every box of a tree find the innermost of many shells") {
  Random random(7);
  SceneDescription scene;
  scene.materials.resize(1);
  constexpr int shells = 12'000, innermost = 4321;
  for (int i = 0; i < shells; ++i)
    scene.objects.push_back({Sphere{random.point(0.2), i == innermost ? 1 : random.between(2, 3)}});
  const PreparedScene prepared = prepare_scene(scene, "scalar", nullptr);
  std::vector<BareRay> rays(32);
  for (BareRay& ray : rays)
    ray = {prepared.tables.space.from_world().point(random.point(0.2)).as<float>(),
           random.direction().as<float>()};
  for (const std::string& simd : supported_simd_targets()) {
    std::vector<BareRay> hits = rays;
    cast_in(prepared, simd, hits, false);
    CHECK(std::ranges::count(hits, innermost, &BareRay::id) == 32);
  }
}

TEST_CASE("a large tree is the same for any number of threads") {
  Random random(5);
  SceneDescription scene;
  scene.materials.resize(1);
  scene.objects.push_back({MeshShape{crumpled_ball(random, 150)}});
  std::vector<std::vector<float>> records;
  for (const int threads : {1, 3}) {
    with_threads(threads, [&] {
      const PreparedScene prepared = prepare_scene(scene, "scalar", nullptr);
      const Buffer<float>& leaves = prepared.tables.geometry->tree.records;
      records.emplace_back(leaves.data(), leaves.data() + leaves.size());
    });
  }
  REQUIRE(records[0].size() == records[1].size());
  CHECK(std::memcmp(records[0].data(), records[1].data(), records[0].size() * sizeof(float)) == 0);
}

}  // namespace glint::testing
