#include <map>
#include <random>

#include "base/parallel.hpp"
#include "models/model_checks.hpp"
#include "scene/normals.hpp"
#include "scene/subdivide.hpp"
#include "scene/triangulate.hpp"
#include "scene/weld.hpp"

namespace glint::testing {
namespace {

Mesh triangulated(std::vector<Vec3> corners) {
  Mesh mesh{std::move(corners)};
  triangulate(mesh.positions, mesh.triangles);
  REQUIRE(mesh.triangles.size() == mesh.positions.size() - 2);
  return mesh;
}

double shoelace_area(const std::vector<Vec3>& corners) {
  double area = 0;
  for (std::size_t i = 0; i < corners.size(); ++i)
    area += cross(corners[i], corners[(i + 1) % corners.size()]).z() / 2;
  return area;
}

std::vector<Vec3> random_star(int corners, std::mt19937& random) {
  std::vector<Vec3> star;
  for (int i = 0; i < corners; ++i) {
    const double angle = 2 * pi * i / corners;
    star.push_back(Vec3{std::cos(angle), std::sin(angle), 0} * static_cast<double>(1 + random() % 9));
  }
  return star;
}

/// A surface over the unit square, in which no two cells share a vertex.
Mesh patchwork(int columns, int rows, const std::function<Vec3(double, double)>& surface) {
  Mesh mesh;
  for (int cell = 0; cell < columns * rows; ++cell) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    for (const int corner : {0, 1, 3, 2}) {
      const int row = cell / columns + corner / 2;
      const double u = static_cast<double>(cell % columns + corner % 2) / columns;
      const double v = static_cast<double>(row) / rows;
      mesh.positions.push_back(surface(u, v));
      mesh.uvs.push_back({static_cast<float>(u), static_cast<float>(v)});
    }
    mesh.triangles.insert(mesh.triangles.end(),
                          {{first, first + 1, first + 2}, {first, first + 2, first + 3}});
  }
  return mesh;
}

Vec3 on_unit_sphere(double u, double v) {
  return {std::sin(pi * v) * std::cos(2 * pi * u), std::sin(pi * v) * std::sin(2 * pi * u),
          -std::cos(pi * v)};
}

Mesh octahedron() {
  return {{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}},
          {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {1, 0, 5}, {2, 1, 5}, {3, 2, 5}, {0, 3, 5}}};
}

HeightFunction heights_by(const std::function<double(Vec3, Vec2f, std::uint32_t)>& height) {
  return [=](auto positions, auto uvs, auto offsets, std::span<float> heights) {
    for (std::size_t i = 0; i < heights.size(); ++i)
      heights[i] = static_cast<float>(height(positions[i], uvs[i], offsets[i]));
  };
}

}  // namespace

TEST_CASE("triangles cover a concave polygon once and keep its winding, in any plane") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<Vec3> corners = random_star(4 + trial % 40, random);
    if (trial % 2 == 0) std::reverse(corners.begin(), corners.end());
    const double area = shoelace_area(corners);
    const Transform turn = Transform::rotation({1, 2, trial % 7 - 3.0}, trial * 11);
    for (Vec3& corner : corners) corner = turn.point(corner);
    const Mesh mesh = triangulated(corners);
    Vec3 sum;
    for (const Triangle& triangle : mesh.triangles) sum += area_vector(mesh, triangle);
    CHECK(area_of(mesh) == Approx(std::abs(area)));
    CHECK(dot(sum, turn.column(2)) == Approx(area));
  }
}

TEST_CASE("awkward polygons are covered once, from whichever corner they start") {
  auto corners = GENERATE(
      std::vector<Vec3>{{0, 0}, {4, 0}, {1, 1}, {0, 4}},  // A dart.
      std::vector<Vec3>{
          {0, 0}, {1, 0}, {2, 0}, {3, 0}, {3, 1}, {1, 1}, {1, 2}, {1, 3}, {0, 3}},  // Corners in line.
      std::vector<Vec3>{
          {0, 0}, {2, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 0}},  // Doubled corners.
      std::vector<Vec3>{{0, 0}, {2, 0}, {2, 1}, {5, 1}, {2, 1}, {2, 2}, {0, 2}},    // A spike.
      std::vector<Vec3>{
          {0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}});  // A hole.
  for (std::size_t start = 0; start < corners.size(); ++start) {
    std::rotate(corners.begin(), corners.begin() + 1, corners.end());
    CHECK(area_of(triangulated(corners)) == Approx(shoelace_area(corners)));
  }
}

TEST_CASE("huge, tangled and flat polygons get their triangles") {
  std::mt19937 random(2);
  const std::vector<Vec3> star = random_star(20'000, random);
  CHECK(area_of(triangulated(star)) == Approx(shoelace_area(star)).epsilon(1e-9));
  std::vector<Vec3> tangle = random_star(3000, random);
  std::shuffle(tangle.begin(), tangle.end(), random);
  CHECK(area_towards_z(triangulated(tangle)) == Approx(shoelace_area(tangle)));
  CHECK(area_of(triangulated({{0, 0}, {1, 1}, {2, 2}, {3, 3}, {4, 4}})) == 0);
}

TEST_CASE("a disc is not cut into a fan of slivers") {
  std::vector<Vec3> circle;
  circle.reserve(256);
  for (int i = 0; i < 256; ++i) circle.push_back(on_unit_sphere(i / 256.0, 0.5));
  double edges = 0;
  for (const auto& [a, b, c] : triangulated(circle).triangles) {
    edges += length(circle[a] - circle[b]) + length(circle[b] - circle[c]) + length(circle[c] - circle[a]);
  }
  CHECK(edges < 100);  // Halving the corners again and again gives 80; a fan gives 650.
}

TEST_CASE("welding joins equal positions, and zeros of either sign") {
  const Mesh mesh =
      welded(std::vector<Vec3>{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 1, -0.0}, {1, 0, 0}, {1, 1, 0}});
  CHECK(mesh.positions.size() == 4);
  CHECK(mesh.triangles == std::vector<Triangle>{{0, 1, 2}, {2, 1, 3}});
}

TEST_CASE("normals are smooth across seams and poles, at any scale") {
  const double scale = GENERATE(1e-20, 1.0, 1e20);
  Mesh mesh = patchwork(32, 16, [&](double u, double v) { return on_unit_sphere(u, v) * scale; });
  const std::size_t vertices = mesh.positions.size();
  compute_normals(mesh, 40);
  CHECK(mesh.positions.size() == vertices);
  double worst = 0;
  for (const Triangle& triangle : mesh.triangles) {
    if (length(area_vector(mesh, triangle)) < 1e-9 * scale * scale) continue;
    for (const std::uint32_t i : triangle)
      worst = std::max(worst, length(mesh.normals[i].as<double>() - mesh.positions[i] / scale));
  }
  CHECK(worst < 0.07);  // A face's own normal is off by 0.1 or more.
}

TEST_CASE("edges sharper than the crease angle stay sharp") {
  Mesh sharp = octahedron();  // Its faces meet at 70.5 degrees.
  sharp.colors.assign(6, Color::all(0.5F));
  Mesh smooth = sharp;
  compute_normals(sharp, 70);
  compute_normals(smooth, 71);
  CHECK(sharp.positions.size() == 24);
  CHECK(sharp.colors == std::vector(24, Color::all(0.5F)));
  for (const Triangle& triangle : sharp.triangles) {
    for (const std::uint32_t i : triangle)
      CHECK(close_to(sharp.normals[i], normalized(area_vector(sharp, triangle))));
  }
  REQUIRE(smooth.positions.size() == 6);
  for (std::size_t i = 0; i < 6; ++i) CHECK(close_to(smooth.normals[i], smooth.positions[i]));
}

TEST_CASE("the tip of a cone keeps the slope of its side") {
  Mesh mesh = patchwork(32, 1, [](double u, double v) {
    return on_unit_sphere(u, 0.5) * (1 - v) + Vec3{0, 0, 3 * v};
  });
  compute_normals(mesh, 40);
  for (std::size_t i = 0; i < mesh.triangles.size(); i += 2) {
    for (const std::uint32_t vertex : mesh.triangles[i])
      CHECK(mesh.normals[vertex].z == Approx(1 / std::sqrt(10)).margin(0.01));
  }
}

TEST_CASE("normals from a file are kept, and zero ones filled") {
  Mesh mesh{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}}, {{1, 0, 0}, {}, {}}};
  compute_normals(mesh, 40);
  CHECK(mesh.normals == std::vector<Vec3f>{{1, 0, 0}, {0, 0, 1}, {0, 0, 1}});
}

TEST_CASE("normals are the same on any number of threads") {
  Mesh one = patchwork(150, 150, [](double u, double v) { return Vec3{u, v, 0.01 * std::sin(1e4 * u * v)}; });
  Mesh many = one;
  const std::size_t vertices = one.positions.size();
  with_threads(1, [&] { compute_normals(one, 40); });
  with_threads(4, [&] { compute_normals(many, 40); });
  CHECK(one.positions.size() > vertices);
  CHECK(same_mesh(one, many));
}

TEST_CASE("displacement follows the heights, and interpolates what the vertices carry") {
  Mesh flat = patchwork(1, 1, [](double u, double v) { return Vec3{u, v, 0}; });
  for (const Vec3& p : flat.positions) flat.colors.push_back(p.as<float>());
  flat.material_offsets = {3, 3};
  const Mesh mesh = displaced(
      flat, 3, heights_by([](Vec3 p, Vec2f uv, std::uint32_t offset) { return offset * p.x() + uv.y; }));
  CHECK(mesh.material_offsets == std::vector<std::uint32_t>(2UL * 64, 3));
  REQUIRE(mesh.positions.size() == 81);
  for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
    const Vec3 p = mesh.positions[i];
    CHECK(p.z() == Approx(3 * p.x() + p.y()));
    CHECK(close_to(mesh.colors[i], {p.x(), p.y(), 0}));
    CHECK(close_to(mesh.normals[i], normalized(Vec3{-3, -1, 1})));
  }
}

TEST_CASE("displacement opens no crack where the sides of a crease disagree") {
  Mesh solid = octahedron();
  solid.material_offsets = {0, 1, 2, 3, 4, 5, 6, 7};
  const Mesh mesh =
      displaced(solid, 2, heights_by([](Vec3, Vec2f, std::uint32_t offset) { return 0.05 * offset; }));
  std::map<std::array<double, 6>, int> edges;
  for (const Triangle& triangle : mesh.triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3 a = mesh.positions[triangle[i]];
      const Vec3 b = mesh.positions[triangle[(i + 1) % 3]];
      ++edges[{a.x(), a.y(), a.z(), b.x(), b.y(), b.z()}];
      --edges[{b.x(), b.y(), b.z(), a.x(), a.y(), a.z()}];
    }
  }
  CHECK(std::all_of(edges.begin(), edges.end(), [](const auto& edge) { return edge.second == 0; }));
  CHECK(volume_of(mesh) > volume_of(solid) * 1.3);
}

TEST_CASE("no displacement leaves smooth shading as it was") {
  Mesh coarse = octahedron();
  compute_normals(coarse, 180);
  const HeightFunction level = heights_by([](Vec3, Vec2f, std::uint32_t) { return 0; });
  const Mesh mesh = displaced(coarse, 2, level);
  for (std::size_t i = 0; i < mesh.positions.size(); ++i)
    CHECK(close_to(mesh.normals[i], normalized(mesh.positions[i])));
}

}  // namespace glint::testing
