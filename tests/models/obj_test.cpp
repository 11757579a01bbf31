#include <random>

#include "formats/models/obj_text.hpp"
#include "models/model_checks.hpp"

namespace glint::testing {
namespace {

const std::string obj_square = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n";

}  // namespace

TEST_CASE("OBJ: a concave face is not filled as a fan") {
  const Mesh mesh =
      read_mesh("a.obj", "v 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nf 1 2 3 4 5 6\n");
  CHECK(area_of(mesh) == 3);
  CHECK(area_towards_z(mesh) == 3);
}

TEST_CASE("OBJ: other spellings of a square read like the plain one") {
  const Mesh plain = read_mesh("a.obj", obj_square + "f 1 2 3 4\n");
  CHECK(area_towards_z(plain) == 4);
  for (const std::string& text : saved_forms(obj_square + "f 1 2 \\\n 3 4\n")) {
    if (text.find("\n\n") == std::string::npos) CHECK(same_mesh(read_mesh("A.OBJ", text), plain));
  }
  const std::string text = GENERATE(values<std::string>(
      {obj_square + "f -4 -3 -2 -1\nv 9 9 9\n", "f 1 2 3 4\n" + obj_square,
       "v 0 0\\\n0\nv\\ \n2 0 0\nv 2 2 0\nv 0 2 0\nl 1 \\\n2\nf 1\\\r\n2 3 \\\n4",
       obj_square + "v 50 50 50\nl 1 5\np 5\nf 1 5\no a b\ng\ns 1\nf 1 2 3 4\nl 2 5\n",
       "v 0 0 0 1\nv 2 0 0 0.5\nv 2 2 0 1.0\nv 0 2 0 1\nf 1 2 3 4\n",
       "\tv  +0 0. 1e-999\nv 2,0 .0 0 # note\nv 0.2E+1 2D0 0#note\nv 0 2 0\nf +1 2/ 3// 4#note\n",
       "# C:\\folder\\\n" + obj_square + "f 1 2 3 4\n\x1A"}));
  INFO(text);
  CHECK(same_mesh(read_mesh("a.obj", text), plain));
}

TEST_CASE("OBJ: normals with no direction are computed, and others are made unit") {
  const std::string normal =
      GENERATE("0 0 0", "nan nan nan", "-nan(ind) 0 0", "-1.#IND00 1.#QNAN0 1.#INF", "inf 0 0");
  const Mesh mesh = read_mesh("a.obj", obj_square + "vn " + normal + "\nvn 0 3 4\nf 1//1 2//1 3//2 4\n");
  CHECK(mesh.normals == std::vector<Vec3f>{{0, 0, 1}, {0, 0, 1}, {0, 0.6F, 0.8F}, {0, 0, 1}});
}

TEST_CASE("OBJ: faces of no area spoil no normal") {
  const Mesh mesh =
      read_mesh("a.obj", obj_square + "v 1 0 0\nf 1 1 1\nf 1 2 2\nf 1 5 2\nf 1 5 2 5 1\nf 1 2 3 4\n");
  CHECK(area_of(mesh) == 4);
  for (std::size_t i = 0; i < 4; ++i) CHECK(mesh.normals[i] == Vec3f{0, 0, 1});
  CHECK(is_finite(mesh.normals[4]));
}

TEST_CASE("OBJ: colours after a vertex are decoded from sRGB") {
  const std::string grey = GENERATE("1 0.4 0", "255 102 0", "1 0.4 0 1");
  const Mesh mesh = read_mesh("a.obj", "v 0 0 0\nv 1 0 0 " + grey + "\nv 0 1 0\nf 1 2 3\n");
  CHECK(close_to(mesh.colors.at(1), {1, 0.132868, 0}));
  CHECK(mesh.colors[0] == Color::all(1));
  CHECK(mesh.colors[2] == Color::all(1));
}

TEST_CASE("OBJ: a vertex on a seam is stored once for each side") {
  const Mesh mesh = read_mesh(
      "a.obj", obj_square + "vt 0.25\nvt 0.5 0.75 0\nf 1/1 2/1 3/1\nf 1/-1 3/-2 4/2\nf 1/2 3/1 4/2\n");
  CHECK(mesh.positions.size() == 5);
  CHECK(mesh.uvs[mesh.triangles[0][0]] == Vec2f{0.25F, 0});
  CHECK(mesh.uvs[mesh.triangles[1][0]] == Vec2f{0.5F, 0.75F});
  CHECK(mesh.positions[mesh.triangles[1][0]] == Vec3{});
}

TEST_CASE("OBJ: the result does not depend on where the file is cut into parts") {
  std::mt19937 random(3);
  std::string text = obj_square + "vt 0 0\n";
  for (int i = 0; i < 400; ++i) {
    const std::array lines{fmt::format("v {} \\\n 1 2\n", i), fmt::format("v 0 0 {} 1 0 0\n", i),
                           fmt::format("vt {} 0\r\n", i), fmt::format("usemtl m{}\n", i),
                           std::string("f -1/-1 \\ \r\n -2/1 -4\n\n")};
    text += lines[random() % lines.size()];
  }
  const ObjText whole = parse_obj(text, "a.obj");
  const ObjText cut = parse_obj(text, "a.obj", GENERATE(1, 7, 100));
  CHECK(cut.positions == whole.positions);
  CHECK(cut.colors == whole.colors);
  CHECK(cut.faces.corners == whole.faces.corners);
  CHECK(cut.attributes == whole.attributes);
  CHECK(cut.materials.back().face == whole.materials.back().face);
  CHECK_THROWS_WITH(parse_obj("v 0 0 0\nv x\n" + text + "v y\n", "a.obj", 1), contains("a.obj:2:3"));
}

TEST_CASE("OBJ: errors give the line, the column and the cause") {
  const auto [line, message] = GENERATE(table<std::string, std::string>({
      {"f 1 2 5\n", "a.obj:5:7: there is no vertex 5; the file has 4"},
      {"f 0 1 2\n", "a.obj:5:3: there is no vertex 0"},
      {"f 1 2 -5\n", "there is no vertex -5; 4 come before"},
      {"f 1 2 4294967297\n", "there is no vertex 4294967297"},
      {"f 1 2 99999999999999999999\n", "expected a corner"},
      {"vt 0 0\nf 1/1 2/2 3/1\n", "a.obj:6:7: there is no texture coordinate 2"},
      {"f 1 2 3x\n", "found \"3x\""},
      {"f 1 2 3\nf 1 2", "a.obj:6:6: expected a face's three corners, found the end of the file"},
      {"v 1 2\nv 1 2 3\n", "a.obj:5:6: expected a coordinate, found the end of the line"},
      {"v 1 nan 2\n", "expected a finite number"},
      {"v 1 1e31 2\n", "beyond the limit"},
      {"vt 0 0\n", "a.obj: the model has no faces"},
  }));
  CHECK_THROWS_WITH(read_mesh("a.obj", obj_square + line), contains(message));
}

TEST_CASE("OBJ: what is passed over gets a warning") {
  const auto [line, message] = GENERATE(table<std::string, std::string>({
      {"surf 0 1 0 1 1 2 3 4\n", "a.obj:5:1: ignoring free-form surfaces"},
      {"face 1 2 3\n", "unknown statement \"face\""},
      {"f 1/1 2/2 3/3\n", "ignoring texture coordinate indices"},
  }));
  ModelFolder folder;
  folder.read("a.obj", obj_square + line + "f 1 2 3\n");
  CHECK_THAT(folder.warnings, contains(message));
}

TEST_CASE("OBJ: smoothing groups decide which edges are sharp") {
  // A floor, a wall at right angles, and a ramp at 6 degrees. All meet at the origin.
  const auto normals = [](const char* floor, const char* wall, const char* ramp,
                          const ModelOptions& options = {}) {
    const std::string text = fmt::format(
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 -1 0.1\ns {}\nf 1 2 3\ns {}\nf 1 3 4\ns {}\nf 1 5 2\n",
        floor, wall, ramp);
    const Mesh mesh = mesh_of(ModelFolder().read("a.obj", text, options));
    std::vector<Vec3> at_origin;
    for (const Triangle& triangle : mesh.triangles) {
      const Vec3f normal = mesh.normals.empty() ? Vec3f{} : mesh.normals[triangle[0]];
      at_origin.push_back(normal == Vec3f{} ? normalized(area_vector(mesh, triangle))
                                            : Vec3(normal.as<double>()));
    }
    return at_origin;
  };
  CHECK(close_to(normals("off", "0", "off")[0], {0, 0, 1}));
  CHECK(close_to(normals("1", "2", "3")[0], {0, 0, 1}));
  const std::vector<Vec3> corner = normals("7", "7", "off");
  CHECK(close_to(corner[0], normalized({1, 0, 1})));
  CHECK(close_to(corner[1], corner[0]));
  CHECK(close_to(corner[2], normalized({0, 0.1, 1})));
  CHECK(close_to(normals("1", "1", "1")[1], normals("1", "1", "1")[2]));
  const std::vector<Vec3> by_angle = normals("off", "off", "off", {.smoothing_groups = false});
  CHECK(close_to(by_angle[0], by_angle[2]));
}

TEST_CASE("OBJ: objects and groups name runs of triangles") {
  const std::string quad = "f 1 2 3 4\n", corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
  std::string runs;
  const Mesh mesh = read_mesh(
      "a.obj", fmt::format("{0}{1}g unused\no car\n{1}g left door\n{1}g left door\n{1}o road\ng road\n{1}",
                           corners, quad));
  for (const MeshGroup& group : mesh.groups) runs += fmt::format("{}@{} ", group.name, group.first_triangle);
  CHECK(runs == "default@0 car@2 car/left door@4 road@8 ");
  CHECK(read_mesh("a.obj", corners + "o car\n" + quad).groups.empty());
}

}  // namespace glint::testing
