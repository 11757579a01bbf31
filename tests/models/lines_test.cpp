#include "formats/load.hpp"
#include "models/gltf_files.hpp"

namespace glint::testing {
namespace {

const Strands& strands_in(const Object& object) { return *std::get<Curves>(object.shape).strands; }

}  // namespace

TEST_CASE("OBJ: a file with no faces gives strands, with their materials and colours") {
  ModelFolder folder;
  folder.write("a.mtl", "newmtl red\nKd 1 0 0\n");
  const std::string text =
      "v 0 0 0 0 0 1\nv 3 0 0\nv 3 4 0\nv 0 4 0\nl 1 2\nl 2 3\nl 4\nusemtl red\nl -1 1 3\n";
  const Model model = folder.read("a.obj", text);
  REQUIRE(model.objects.size() == 2);
  const Strands& joined = strands_in(model.objects[0]);
  CHECK(joined.starts == std::vector<std::uint32_t>{0, 3});
  CHECK(joined.position(joined.points[2]) == Vec3{3, 4, 0});
  CHECK(joined.points[0][3] * joined.unit == Approx(5.0 / 400));
  CHECK(joined.colors == std::vector<Color>{{0, 0, 1}, Color::all(1), Color::all(1)});
  CHECK(model.materials.at(model.objects[1].material).draft().kd.value == Color{1, 0, 0});

  const auto scene =
      load_json(R"({"version": 1, "objects": [{"type": "mesh", "file": "a.obj", "radius": [0.7, 0]}]})",
                folder / "a.json", {});
  const Strands& thick = strands_in(scene.objects.at(0));
  CHECK(thick.points[1][3] * thick.unit == Approx(0.4));

  CHECK(folder.read("b.obj", text + "l 9 10\nf 1 2 3\n").objects.size() == 1);
  CHECK_THROWS_WITH(folder.read("c.obj", text + "l 1 9\n"), contains("there is no vertex 9"));
}

TEST_CASE("glTF: a file with no faces gives strands of its lines, loops and strips") {
  const auto [mode, starts] =
      GENERATE(table<int, std::vector<std::uint32_t>>({{1, {0, 2, 4}}, {2, {0, 5}}, {3, {0, 4}}}));
  GltfFile file;
  file.set_primitives(fmt::format(R"({{"attributes":{{"POSITION":0}},"mode":{}}})", mode));
  file.members["nodes"] = R"([{"mesh":0,"translation":[0,0,7]}])";
  const Model model = file.load();
  const Strands& strands = strands_in(model.objects.at(0));
  CHECK(strands.starts == starts);
  CHECK(strands.position(strands.points[3]) == Vec3{0, 2, 7});
}

}  // namespace glint::testing
