#include "models/model_checks.hpp"

namespace glint::testing {
namespace {

const std::string ply_xyz = "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
const std::string ply_one_face = "element face 1\nproperty list uchar int vertex_indices\n";
const std::string ply_square = "0 0 0\n2 0 0\n2 2 0\n0 2 0\n";

std::string ply_file(const std::string& format, const std::string& elements, const std::string& body = "") {
  return "ply\nformat " + format + " 1.0\n" + elements + "end_header\n" + body;
}

std::string binary_ply_square(std::endian order = std::endian::little) {
  return packed<float>({0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0}, order) + "\4" + packed<int>({0, 1, 2, 3}, order);
}

}  // namespace

TEST_CASE("PLY: every encoding of a square reads alike") {
  const std::string text = ply_file("ascii", ply_xyz + ply_one_face, ply_square + "4 0 1 2 3\n");
  const Mesh plain = read_mesh("a.ply", text);
  CHECK(area_towards_z(plain) == 4);
  std::vector<std::string> files = saved_forms(text);
  files.push_back(ply_file("binary_little_endian", ply_xyz + ply_one_face, binary_ply_square() + "\n"));
  files.push_back(ply_file("binary_big_endian", ply_xyz + ply_one_face, binary_ply_square(std::endian::big)));
  files.push_back(ply_file("ascii",
                           "comment end_header\nobj_info a\nelement face 1\nproperty int flags\n"
                           "property list uint8 uint32 vertex_index\nelement nothing 99999999999\n" +
                               ply_xyz + "element edge 1\nproperty list uchar int vertex_index\n",
                           "7 4 0 1 2 3\n" + ply_square + "2 77 78\n"));
  for (const std::string& file : files) CHECK(same_mesh(read_mesh("a.PLY", file), plain));
}

TEST_CASE("PLY: an unknown header line gets a warning") {
  ModelFolder folder;
  folder.read("a.ply",
              ply_file("ascii", "Created by hand\n" + ply_xyz + ply_one_face, ply_square + "4 0 1 2 3\n"));
  CHECK_THAT(folder.warnings, contains("a.ply:3:1: ignoring the unknown header line \"created\""));
}

TEST_CASE("PLY: binary data starts after one line end, even with the byte of another") {
  const std::string end = GENERATE("\n", "\r\n", "\r");
  const std::string first_byte = GENERATE("\n", "\r");
  const std::string header =
      ply_file("binary_little_endian", "\nelement mark 1\nproperty uchar a\n" + ply_xyz + ply_one_face);
  CHECK(area_towards_z(read_mesh("a.ply", with_line_ends(header, end) + first_byte + binary_ply_square())) ==
        4);
}

TEST_CASE("PLY: properties come in any order and type") {
  const std::endian order = GENERATE(std::endian::little, std::endian::big);
  std::string body;
  for (const auto& [x, y] : {std::pair{0, 0}, {-3, 0}, {0, -2}}) {
    body += packed<std::uint8_t>({0, 102, 255}) + packed<double>({0.1}, order) +
            packed<std::uint16_t>({2, 8, 9}, order) + packed({static_cast<std::int8_t>(y)}) +
            packed({static_cast<std::int16_t>(x)}, order) + packed<float>({4, 0, 3, 0.25F, 0.5F}, order);
  }
  const Mesh mesh = read_mesh(
      "a.ply", ply_file(order == std::endian::big ? "binary_big_endian" : "binary_little_endian",
                        "element vertex 3\nproperty uchar blue\nproperty uchar green\nproperty uchar "
                        "red\nproperty double z\n"
                        "property list ushort ushort other\nproperty char y\nproperty short x\nproperty "
                        "float nz\nproperty float nx\n"
                        "property float ny\nproperty float t\nproperty float s\nelement face 1\nproperty "
                        "list ushort uchar vertex_indices\n",
                        body + packed<std::uint16_t>({3}, order) + packed<std::uint8_t>({0, 1, 2})));
  CHECK(mesh.positions == std::vector<Vec3>{{0, 0, 0.1}, {-3, 0, 0.1}, {0, -2, 0.1}});
  CHECK(close_to(mesh.colors.at(2), {1, 0.132868, 0}));
  CHECK(close_to(mesh.normals.at(2), {0, 0.6, 0.8}));
  CHECK(mesh.uvs.at(2) == Vec2f{0.5F, 0.25F});
}

TEST_CASE("PLY: strips keep their winding across restarts and stitches") {
  const std::string strips = GENERATE("4 0 1 3 2", "9 0 1 3 -1\n1 2 3 -1 -1", "6 0 0 0 1 3 2");
  const Mesh mesh = read_mesh(
      "a.ply", ply_file("ascii", ply_xyz + "element tristrips 1\nproperty list int int vertex_indices\n",
                        ply_square + strips));
  CHECK(mesh.triangles.size() == 2);
  CHECK(area_towards_z(mesh) == 4);
}

TEST_CASE("PLY: faces may carry colours, texture coordinates and textures") {
  ModelFolder folder;
  const std::string faces = "element face 2\nproperty list uchar int vertex_indices\n";
  const Mesh colored = read_mesh(
      "a.ply",
      ply_file("ascii", ply_xyz + faces + "property uchar red\nproperty uchar green\nproperty uchar blue\n",
               ply_square + "3 0 1 2 255 0 0\n3 0 2 3 0 0 255\n"));
  CHECK(colored.colors.at(colored.triangles[0][0]) == Color{1, 0, 0});
  CHECK(colored.colors.at(colored.triangles[1][0]) == Color{0, 0, 1});

  folder.write("first.png", png_of({{1, 0, 0, 1}}));
  folder.write("the second.png", png_of({{0, 1, 0, 1}}));
  const Model model = folder.read(
      "a.ply", ply_file("ascii",
                        "comment TextureFile first.png\ncomment TextureFile the second.png\n" + ply_xyz +
                            faces + "property list uchar float texcoord\nproperty int texnumber\n",
                        ply_square + "3 0 1 2 6 0 0 1 0 1 1 0\n3 0 2 3 6 0.5 0.5 1 1 0 1 1\n"));
  CHECK(mesh_of(model).uvs.at(mesh_of(model).triangles[1][0]) == Vec2f{0.5F, 0.5F});
  CHECK(material_of(model, 1).name == "the second.png");
  CHECK(material_of(model, 1).kd.texture != no_texture);
}

TEST_CASE("PLY: only a vertex in use must be finite") {
  const std::string start = ply_file("ascii", ply_xyz + ply_one_face, "0 0 0\nnan 0 0\n2 2 0\n0 2 0\n");
  CHECK(read_mesh("a.ply", start + "3 0 2 3").positions.size() == 3);
  CHECK_THROWS_WITH(read_mesh("a.ply", start + "3 0 1 3"), contains("vertex 1: a coordinate is not finite"));
}

TEST_CASE("PLY: a file cut anywhere is refused") {
  const std::string file =
      GENERATE(ply_file("binary_little_endian", ply_xyz + ply_one_face, binary_ply_square()),
               ply_file("ascii", ply_xyz + ply_one_face, ply_square + "4 0 1 2 3"));
  ModelFolder folder;
  for (std::size_t size = 0; size < file.size(); ++size)
    CHECK_THROWS_WITH(folder.read("a.ply", file.substr(0, size)), contains("a.ply:"));
}

TEST_CASE("PLY: errors give the place and the cause") {
  const auto [file, message] = GENERATE(table<std::string, std::string>({
      {ply_file("ascii", ply_xyz + ply_one_face, ply_square + "3 0 1 4\n"),
       "a.ply:14:7: there is no vertex 4"},
      {ply_file("ascii", ply_xyz + ply_one_face, ply_square + "3 0 1 -1\n"), "there is no vertex -1"},
      {ply_file("ascii", ply_xyz + ply_one_face, ply_square + "4000000000 0 1 2\n"), "cannot hold a list"},
      {ply_file("binary_big_endian", ply_xyz + ply_one_face, binary_ply_square()),
       "face 0: there is no vertex 16777216"},
      {ply_file("ascii", "element vertex 4000000000\nproperty float x\n", "1\n"),
       "cannot hold the 4000000000"},
      {ply_file("ascii", "element vertex 1\nproperty real x\n"), "a.ply:4:10: expected a type"},
      {"solid a\n", "expected \"ply\""},
  }));
  CHECK_THROWS_WITH(read_mesh("a.ply", file), contains(message));
}

}  // namespace glint::testing
