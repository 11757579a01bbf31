#include <random>

#include "models/gltf_scenes.hpp"
#include "scene/neighbours.hpp"

namespace glint::testing {
namespace {

const Splats& splats_in(const Model& model) {
  return *std::get<PointCloud>(model.objects.at(0).shape).splats;
}

/// Points at random on the unit sphere round `center`: red below its equator, and green above.
std::string ball_of_points(int count, const Vec3& center = {}) {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  std::string text;
  for (int i = 0; i < count; ++i) {
    const Vec3 on_ball = normalized({normal(random), normal(random), normal(random)}), p = center + on_ball;
    text += fmt::format("{} {} {} {}\n", p.x(), p.y(), p.z(), on_ball.y() > 0 ? "0 200 0" : "200 0 0");
  }
  return text;
}

/// The unit ball, seen along z and lit from there, so that a white matte one shows the z of its normal.
Image picture_of_ball(const ModelFolder& folder, const std::string& object, const Vec3& center = {},
                      const std::string& integrator = "whitted") {
  const std::string scene = fmt::format(
      R"({{"version":1, "camera":{{"type":"orthographic", "eye":[{},{},{}], "height":2}}, "ambient":0, "background":[0,0,1],
      "render":{{"width":40, "height":40, "samples":1, "integrator":"{}", "max_depth":0}}, "materials":[{{"name":"white", "kd":1}}],
      "lights":[{{"type":"directional", "direction":[0,0,-1], "color":1}}], "objects":[{{"type":"mesh", "file":"a.xyz"{}}}]}})",
      center.x(), center.y(), center.z() + 5, integrator, object);
  return render(glint::load(folder.write("a.json", scene)), {.threads = 1});
}

}  // namespace

TEST_CASE("Clouds: the tree finds the neighbours that brute force finds") {
  const std::size_t count = GENERATE(1, 5, 13, 24, 25, 49, 97, 500);
  const unsigned steps = GENERATE(6, 1000);  // Few steps make many ties.
  std::mt19937 random(count);
  std::vector<NumberedPoint> points(count);
  for (NumberedPoint& point : points) {
    for (float& value : point.at) value = static_cast<float>(random() % steps);
  }
  const NeighbourTree tree(points);
  for (std::size_t i = 0; i < count; i += 1 + count / 40) {
    std::vector<float> squares;
    for (const NumberedPoint& other : points) {
      const auto step = std::bit_cast<Vec3f>(other.at) - std::bit_cast<Vec3f>(tree.points()[i].at);
      squares.push_back(dot(step, step));
    }
    std::ranges::sort(squares);
    squares.resize(std::min<std::size_t>(count, Neighbours::most + 1));
    const Neighbours found = tree.neighbours_of(i);
    CHECK(std::ranges::equal(std::span(squares).subspan(1),
                             std::span(found.square_distances).first(found.count)));
  }
}

TEST_CASE("Clouds: a ball of points is solid and shaded as a ball, also far from the origin") {
  const Vec3 center = GENERATE(Vec3{}, Vec3{5e6, 4e5, 300});
  const std::string integrator = GENERATE("whitted", "path");
  const ModelFolder folder;
  folder.write("a.xyz", ball_of_points(3000, center));
  const Image image = picture_of_ball(folder, R"(,"material":"white")", center, integrator);
  double error = 0;
  int pixels = 0, holes = 0;
  for (int y = 0; y < 40; ++y) {
    for (int x = 0; x < 40; ++x) {
      const double depth = 1 - std::pow((x - 19.5) / 20, 2) - std::pow((y - 19.5) / 20, 2);
      if (depth < -0.2) CHECK(image.pixel(x, y)[1] == 0);
      if (depth < 0.1) continue;
      error += std::abs(image.pixel(x, y)[0] - std::sqrt(depth));
      holes += image.pixel(x, y)[0] < 0.1F ? 1 : 0;
      ++pixels;
    }
  }
  CHECK(holes <= 1);
  CHECK(error / pixels < 0.03);
}

TEST_CASE("Clouds: colours stay in place under a transform") {
  const ModelFolder folder;
  folder.write("a.xyz", ball_of_points(3000));
  const Image image = picture_of_ball(folder, R"(,"transform":[{"scale":[1,-1,0.5]}])");
  for (int x = 8; x < 32; ++x) {
    CHECK(image.pixel(x, 17)[0] - image.pixel(x, 17)[1] > 0.4F);
    CHECK(image.pixel(x, 22)[1] - image.pixel(x, 22)[0] > 0.4F);
  }
}

TEST_CASE("Clouds: repeated points, misses and a stray point leave a grid's discs as they are") {
  std::string text = "nan nan nan\n20 20 30\n";
  for (int i = 0; i < 3 * 1600; ++i) text += fmt::format("{} {} 0\n", i % 40, i / 40 % 40);
  ModelFolder folder;
  const Model model = folder.read("a.xyz", text);
  const Splats& splats = splats_in(model);
  CHECK(splats.list.size() == 1601);
  for (const Splat& splat : splats.list) {
    const Vec3 center = splats.center(splat);
    if (center.z() > 1) CHECK(splat.radius * splats.unit < 3.5);
    if (center.z() > 1 || max_component(abs(center - Vec3{19.5, 19.5, 0})) > 17) continue;
    REQUIRE(splat.radius * splats.unit > std::sqrt(0.5));  // To the middle of a square of the grid.
    REQUIRE(splat.radius * splats.unit < 1.2);
    REQUIRE(std::abs(splat.normal.z) == Approx(1));
  }
}

TEST_CASE("XYZ: columns are told by their values, however they are separated") {
  const std::string text =
      GENERATE("1.5 2 3 255 0 51\n", "1.5,2,3,255,0,51\n", "X, Y, Z, R, G, B\n1.5, 2, 3, 255, 0, 51\n",
               "1,5;2;3;255;0;51\n", "1,5\t2,0\t3,0\t255\t0\t51\n", "//X Y Z R G B\n1\n1.5 2 3 255 0 51\n",
               "# a scan\n1.5 2 3 1 0.0 0.2\n4 5 nan 0 0 0\n", "1\n1.5 2 3 17 255 0 51\n",
               "1.5 2 3 -1204 255 0 51\n", "1.5 2 3 255 0 51 255\n", "1.5 2 3 65535 0 13107\n",
               "1.5 2 3 0 -0.6 0.8 255 0 51\n", "1.5 2 3 255 0 51 0.6 0 0.8\n");
  ModelFolder folder;
  for (const std::string& saved : saved_forms(text)) {
    INFO(saved);
    const Model model = folder.read("a.xyz", saved);
    CHECK(splats_in(model).origin == Vec3{1.5, 2, 3});
    CHECK(close_to(splats_in(model).colors.at(0), {1, 0, 0.0331048}));
  }
  CHECK(splats_in(folder.read("a.xyz", "1 2 3 0 0.6 0.8\n")).colors.empty());
}

TEST_CASE("XYZ: what is no cloud is refused, with its place") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"3\nwater\nO 0 0 0\nH 0 1 0\nH 1 0 0\n", "a.xyz:3:1: this looks like a molecule"},
      {"1 2 3\n4 5\n", "a.xyz:2:4: expected a coordinate"},
      {"1 2 3 9 9 9\n1 2 3 9 9 9\n4 5 6 9", "a.xyz:3:8: expected as many numbers"},
      {"some words\n", "a.xyz:1:1: expected a coordinate"},
      {"nan nan nan\n", "no finite points"},
      {"1 2 1e40\n", "a.xyz: point 0: a coordinate"},
  }));
  CHECK_THROWS_WITH(ModelFolder().read("a.xyz", text), contains(message));
}

TEST_CASE("Clouds: PLY without faces, Gaussian splats, and glTF points") {
  const std::string start =
      "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n";
  ModelFolder folder;
  CHECK(splats_in(folder.read("a.ply", start + "element face 0\nend_header\n1 2 3\n")).origin ==
        Vec3{1, 2, 3});
  const Model gaussians = folder.read("a.ply", start +
                                                   "property float f_dc_0\nproperty float f_dc_1\nproperty "
                                                   "float f_dc_2\nend_header\n1 2 3 1.772454 0 -9\n");
  CHECK(close_to(splats_in(gaussians).colors.at(0), {1, 0.214041, 0}));

  GltfFile file;
  file.set_primitives(R"({"attributes":{"POSITION":0},"mode":0})");
  file.members["nodes"] = R"([{"mesh":0,"children":[1]},{"mesh":0,"translation":[0,0,4]}])";
  const Model model = file.load();
  CHECK(splats_in(model).list.size() == 8);
  CHECK(splats_in(model).centers.high == Vec3{2, 2, 4});
}

}  // namespace glint::testing
