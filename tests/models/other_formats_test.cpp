#include "models/model_checks.hpp"

namespace glint::testing {
namespace {

const std::string first_stl_facet =
    "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 2 2 0\nendloop\nendfacet\n";
const std::string second_stl_facet =
    "FACET NORMAL nan nan nan OUTER LOOP VERTEX 0 0 0 VERTEX 2 2 0 VERTEX 0 2 0 ENDLOOP ENDFACET\n";

std::string binary_stl_square(std::string header, std::uint32_t count = 2) {
  header.resize(80, ' ');
  return header + packed({count}) + packed<float>({0, 0, 0, 0, 0, 0, 2, 0, 0, 2, 2, 0}) + "  " +
         packed<float>({0, 0, 0, 0, 0, 0, 2, 2, 0, 0, 2, 0}) + "  ";
}

const std::string medit_cube =
    "MeshVersionFormatted 2\n# The corners of a cube, and a point above it.\nDimension\n3\nVertices\n9\n"
    "0 0 0 1\n1 0 0 1\n1 1 0 1\n0 1 0 1\n0 0 1 1\n1 0 1 1\n1 1 1 1\n0 1 1 1\n0.5 0.5 2 0\nEdges 1\n1 2 0\n";

}  // namespace

TEST_CASE("STL: every form of a square gives one welded mesh") {
  const std::string text =
      "solid my facet 1\n" + first_stl_facet + second_stl_facet + "endsolid my facet 1\n";
  const Mesh plain = read_mesh("a.stl", text);
  CHECK(plain.positions.size() == 4);
  CHECK(area_towards_z(plain) == 4);
  std::vector<std::string> files = saved_forms(text);
  files.insert(
      files.end(),
      {"solid a\n" + first_stl_facet + "endsolid\nsolid\nendsolid\nSOLID b\n" + second_stl_facet +
           "ENDSOLID b",
       with_line_ends(text, " "), binary_stl_square("made by a program"),
       binary_stl_square("solid part, facet normal, and then the word vertex"), binary_stl_square("solid", 0),
       "solid a\n" + first_stl_facet + second_stl_facet,
       first_stl_facet + second_stl_facet + "end solid a b\n",
       "solid\nfacet outerloop vertex 0 0 0 vertex 2 0 0 vertex 2 2 0 End Loop\nend facet\n" +
           second_stl_facet,
       "solid\nfacet outer loop vertex 0 0 0 vertex 2 0 0 vertex 2 2 0 endloop\n" + second_stl_facet});
  for (const std::string& file : files) CHECK(same_mesh(read_mesh("a.STL", file), plain));
}

TEST_CASE("STL: errors give the place and the cause") {
  std::string infinite = binary_stl_square("");
  infinite.replace(150, 4, packed({std::numeric_limits<float>::infinity()}));
  const std::vector<std::pair<std::string, std::string>> cases{
      {binary_stl_square("solid a", 4'000'000'000), "claims 4000000000 triangles, but it holds 2"},
      {binary_stl_square("solid a").substr(0, 170), "cut short"},
      {infinite, "triangle 1: a coordinate is not finite"},
      {"solid a\n" + first_stl_facet.substr(0, 69),
       R"(a.stl:7:1: expected "vertex" or "endfacet", found the end)"},
      {"solid a\n" + first_stl_facet.substr(0, 50), "a.stl:5:8: expected a coordinate"},
      {"solid a\nendsolid a\n", "no faces"},
      {"<html>", "expected \"solid\""},
      {"version https://git-lfs.github.com/spec/v1\n", "a.stl: a Git LFS pointer"},
      {"", "the file is empty"}};
  for (const auto& [file, message] : cases) CHECK_THROWS_WITH(read_mesh("a.stl", file), contains(message));
}

TEST_CASE("models get normals only if asked, and an unknown format is named") {
  ModelFolder folder;
  CHECK(mesh_of(folder.read("a.stl", binary_stl_square(""), {.compute_normals = false})).normals.empty());
  CHECK(mesh_of(folder.read("a.stl", binary_stl_square(""))).normals == std::vector(4, Vec3f{0, 0, 1}));
  CHECK_THROWS_WITH(folder.read("a.blend", "x"),
                    contains("a.blend: unknown model format") && contains(".glb"));
}

TEST_CASE("OFF: headers, concave faces and colours") {
  const std::string body = "2 0 0\n2 1 0\n1 1 0\n1 2 0\n0 2 0\n0 0 0\n6 0 1 2 3 4 5\n";
  std::vector<std::string> files = saved_forms("OFF\n# A note.\n6 1 0\n" + body);
  files.insert(files.end(), {"OFF 6 1 6\n" + body, "OFF6 1 0\n" + body, "6 1 0\n" + body, "OFF 6 1 0 " + body,
                             "OFF 6 1\n" + body, "OFF 6 1 0 " + with_line_ends(body, " "),
                             "#a\nOFF#b\n6 #c\n1\n0#d 1\n" + with_line_ends(body, "#1 2 x\n#\n")});
  for (const std::string& file : files) CHECK(area_of(read_mesh("a.off", file)) == 3);

  const Mesh tinted = read_mesh(
      "a.off", "CNOFF\n3 1 0\n0 0 0 0 2 0 255 102 0 255\n1 0 0 0 2 0 0 0 0\n0 1 0 0 2 0 0 0 0\n3 0 1 2\n");
  CHECK(close_to(tinted.colors.at(0), {1, 0.132868, 0}));
  CHECK(tinted.normals.at(0) == Vec3f{0, 1, 0});
  CHECK(read_mesh("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 0 1.0 0\n").colors ==
        std::vector(3, Color{0, 1, 0}));

  CHECK_THROWS_WITH(read_mesh("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n"),
                    contains("a.off:6:7: there is no vertex 3"));
  CHECK_THROWS_WITH(read_mesh("a.off", "OFF\n6 2 0\n" + body), contains("found the end of the file"));
  CHECK_THROWS_WITH(read_mesh("a.off", "OFF\n9999999999 1 0\n" + body),
                    contains("cannot hold 9999999999 vertices"));
}

TEST_CASE("Medit: cells give their outer faces, turned outwards") {
  const auto [cells, triangles, volume] = GENERATE(table<std::string, std::size_t, double>({
      {"Hexahedra 1\n1 2 3 4 5 6 7 8 0\n", 12, 1},
      {"Hexahedra 1\n5 6 7 8 1 2 3 4 0\nPyramids 1\n5 6 7 8 9 0\n", 14, 4.0 / 3},
      {"Prisms 2\n1 2 3 5 6 7 0\n1 4 3 5 8 7 0\n", 12, 1},
      {"Triangles 2\n1 2 4 0\n2 4 5 0\nTetrahedra 5\n1 2 4 5 0\n2 3 4 7 0\n2 5 6 7 0\n4 5 7 8 0\n2 4 5 7 0\n",
       12, 1},
  }));
  const Mesh mesh = read_mesh("a.mesh", medit_cube + cells + "End\n");
  CHECK(mesh.triangles.size() == triangles);
  CHECK(volume_of(mesh) == Approx(volume));
}

TEST_CASE("Medit: sections that hold no mesh are skipped, and any order will do") {
  const std::string triangle = "Triangles 1\n5 6 7 0\n";
  const std::string files[] = {
      medit_cube + "Identifier\n\"Vertices 2 to the End\"\nSet of Triangles\n" + triangle + "Time\n0.5\nEnd",
      "Geometry\n\"a.geo\"\n" + triangle + medit_cube + "Normals 1\n0 0 1\nRequiredVertices\n0\n"};
  for (const std::string& file : files) {
    CHECK(area_towards_z(read_mesh("a.mesh", file)) == 0.5);
  }
}

TEST_CASE("Medit: surfaces, two dimensions and errors") {
  for (const std::string& file :
       saved_forms(medit_cube + "Triangles\n1\n5 6 7 3\nQuadrilaterals\n1\n1 2 3 4 0\n")) {
    CHECK(area_towards_z(read_mesh("a.mesh", file)) == 1.5);
  }
  CHECK(area_towards_z(read_mesh(
            "a.mesh",
            "MeshVersionFormatted 1 Dimension 2 Vertices 3 0 0 7 2.D0 0 7 0 1 7 Triangles 1 1 2 3 0 End")) ==
        1);
  CHECK_THROWS_WITH(read_mesh("a.mesh", medit_cube + "Triangles 1\n0 1 2 0\n"),
                    contains("a.mesh:19:1: there is no vertex 0"));
  CHECK_THROWS_WITH(read_mesh("a.mesh", medit_cube + "Triangles 2\n1 2 3 0\n"),
                    contains("cannot hold 2 triangles"));
  CHECK_THROWS_WITH(read_mesh("a.mesh", medit_cube + "Triangles 1\n1 2 3 0\n1 2 4 0\n"),
                    contains("expected a keyword"));
  CHECK_THROWS_WITH(read_mesh("a.mesh", "MFEM mesh v1.0\n"), contains("Medit"));
}

}  // namespace glint::testing
