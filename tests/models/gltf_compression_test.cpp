#ifdef GLINT_HAS_DRACO
#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#endif
#ifdef GLINT_HAS_MESHOPT
#include <meshoptimizer.h>
#endif

#include <random>

#include "models/gltf_files.hpp"

namespace glint::testing {
namespace {

#if defined(GLINT_HAS_DRACO) || defined(GLINT_HAS_MESHOPT)
/// Each damaged copy of the buffer must load, or be refused by name.
void check_damage(GltfFile& file) {
  const std::string whole = file.buffer;
  std::mt19937 random(1);
  int refused = 0;
  for (int i = 0; i < 30; ++i) {
    file.buffer = whole;
    file.buffer[random() % whole.size()] = static_cast<char>(random());
    try {
      file.load();
    } catch (const Error& error) {
      CHECK_THAT(error.what(), contains("a.glb: "));
      ++refused;
    }
  }
  CHECK(refused > 0);
}
#endif

#ifdef GLINT_HAS_DRACO
/// The square, red at its first corner and else blue.
std::string draco_square(int method, bool with_metadata) {
  const float corners[4][3] = {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}};
  const std::uint8_t red[] = {255, 0, 0}, blue[] = {0, 0, 51};
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(2);
  const int positions = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
  const int colors = builder.AddAttribute(draco::GeometryAttribute::COLOR, 3, draco::DT_UINT8);
  for (std::uint32_t face = 0; face < 2; ++face) {
    builder.SetAttributeValuesForFace(positions, draco::FaceIndex(face), corners[0], corners[face + 1],
                                      corners[face + 2]);
    builder.SetAttributeValuesForFace(colors, draco::FaceIndex(face), red, blue, blue);
  }
  const std::unique_ptr<draco::Mesh> mesh = builder.Finalize();
  if (with_metadata) {
    auto of_colors = std::make_unique<draco::AttributeMetadata>();
    of_colors->AddEntryString("name", "paint");
    of_colors->AddSubMetadata("more", std::make_unique<draco::Metadata>());
    mesh->AddAttributeMetadata(colors, std::move(of_colors));
  }
  draco::Encoder encoder;
  encoder.SetEncodingMethod(method);
  encoder.SetAttributeQuantization(draco::GeometryAttribute::POSITION, 11);
  draco::EncoderBuffer buffer;
  REQUIRE(encoder.EncodeMeshToBuffer(*mesh, &buffer).ok());
  return {buffer.data(), buffer.size()};
}

struct DracoFile : GltfFile {
  explicit DracoFile(const std::string& stream) {
    buffer.clear();
    views.clear();
    add_view(stream);
    accessors = {R"({"componentType":5126,"type":"VEC3","count":4})",
                 R"({"componentType":5123,"type":"SCALAR","count":6})",
                 R"({"componentType":5121,"type":"VEC3","count":4,"normalized":true})"};
    members["extensionsRequired"] = R"(["KHR_draco_mesh_compression"])";
    set_primitives(R"({"attributes":{"POSITION":0,"COLOR_0":2},"indices":1,"extensions":
        {"KHR_draco_mesh_compression":{"bufferView":0,"attributes":{"POSITION":0,"COLOR_0":1}}}})");
  }
};
#endif

#ifdef GLINT_HAS_MESHOPT
/// The square, whose plain views lie in a buffer with no data.
struct MeshoptFile : GltfFile {
  MeshoptFile() {
    const float corners[] = {0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0};
    const float normals[] = {0, 0.6F, 0.8F, 0, 0, 0.6F, 0.8F, 0, 0, 0.6F, 0.8F, 0, 0, 0.6F, 0.8F, 0};
    const unsigned indices[] = {0, 1, 2, 0, 2, 3};
    std::array<unsigned char, 1000> filtered{}, out{};
    buffer.clear();
    views.clear();
    const auto add = [&](std::size_t size, const std::string& keys) {
      views.push_back(fmt::format(
          R"({{"buffer":1,"byteLength":48,"extensions":{{"EXT_meshopt_compression":{{"buffer":0,"byteOffset":{},"byteLength":{},{}}}}}}})",
          buffer.size(), size, keys));
      buffer.append(out.begin(), out.begin() + static_cast<std::ptrdiff_t>((size + 3) / 4 * 4));
    };
    meshopt_encodeVertexVersion(0);
    meshopt_encodeFilterExp(filtered.data(), 4, 12, 15, corners
#if MESHOPTIMIZER_VERSION >= 190
                            ,
                            meshopt_EncodeExpSharedVector
#endif
    );
    add(meshopt_encodeVertexBuffer(out.data(), out.size(), filtered.data(), 4, 12),
        R"("mode":"ATTRIBUTES","filter":"EXPONENTIAL","byteStride":12,"count":4)");
    add(meshopt_encodeIndexBuffer(out.data(), out.size(), indices, 6),
        R"("mode":"TRIANGLES","byteStride":2,"count":6)");
    meshopt_encodeFilterOct(filtered.data(), 4, 8, 16, normals);
    add(meshopt_encodeVertexBuffer(out.data(), out.size(), filtered.data(), 4, 8),
        R"("mode":"ATTRIBUTES","filter":"OCTAHEDRAL","byteStride":8,"count":4)");
    accessors.emplace_back(
        R"({"bufferView":2,"componentType":5122,"normalized":true,"type":"VEC4","count":4})");
    set_primitives(R"({"attributes":{"POSITION":0,"NORMAL":2},"indices":1})");
    members["extensionsRequired"] = R"(["EXT_meshopt_compression"])";
    more_buffers = R"(,{"byteLength":48})";
  }

  void replace_in_first_view(const std::string& from, const std::string& to) {
    views[0].replace(views[0].find(from), from.size(), to);
  }
};
#endif

}  // namespace

#ifdef GLINT_HAS_DRACO
TEST_CASE("glTF: a Draco primitive is its plain twin") {
  const int method = GENERATE(draco::MESH_SEQUENTIAL_ENCODING, draco::MESH_EDGEBREAKER_ENCODING);
  const Mesh mesh = mesh_of(DracoFile(draco_square(method, GENERATE(false, true))).load());
  CHECK(area_towards_z(mesh) == Approx(4));
  REQUIRE(mesh.colors.size() == 4);
  for (std::size_t i = 0; i < 4; ++i)
    CHECK(mesh.colors[i] == (mesh.positions[i] == Vec3{} ? Color{1, 0, 0} : Color{0, 0, 0.2F}));
}

TEST_CASE("glTF: Draco data that is damaged, or claims too much, is refused") {
  const std::string header("DRACO\2\2\1\1\0\0\0\4", 13);  // Edgebreaker, with four vertices.
  CHECK_THROWS_WITH(DracoFile(header + "\xFF\xFF\xFF\xFF\3").load(), contains("more than the limit"));
  CHECK_THROWS_WITH(DracoFile(header + "\xFF\xFF\xFF\3").load(), contains("more than its accessors have"));
  CHECK_THROWS_WITH(DracoFile("not Draco").load(), contains("a.glb: /meshes/0/primitives/0: its Draco data"));
  const std::string whole = draco_square(draco::MESH_EDGEBREAKER_ENCODING, false);
  CHECK_THROWS_WITH(DracoFile(whole.substr(0, 30)).load(), contains("a.glb: ") && contains("Draco"));
  DracoFile file(whole);
  check_damage(file);
}
#else
TEST_CASE("glTF: without Draco, a file's plain data serves, if it has any") {
  GltfFile file;
  file.set_primitives(
      R"({"attributes":{"POSITION":0},"indices":1,"extensions":{"KHR_draco_mesh_compression":{"bufferView":0}}})");
  CHECK(area_of(mesh_of(file.load())) == 4);
  file.accessors[0] = R"({"componentType":5126,"type":"VEC3","count":4})";
  CHECK_THROWS_WITH(file.load(), contains("built without it"));
}
#endif

#ifdef GLINT_HAS_MESHOPT
TEST_CASE("glTF: meshopt views are their plain twins, whatever stands in for the fallback") {
  MeshoptFile file;
  file.more_buffers = GENERATE(
      R"(,{"byteLength":48})",
      R"(,{"byteLength":48,"uri":"gone.bin","extensions":{"EXT_meshopt_compression":{"fallback":true}}})");
  file.write("a.bin", file.buffer);
  for (const Model& model : {file.load(), file.read("a.gltf", file.json("a.bin"))}) {
    CHECK(area_towards_z(mesh_of(model)) == 4);
    CHECK(close_to(mesh_of(model).normals.at(3), {0, 0.6, 0.8}, 1e-3));
  }
  CHECK(file.warnings.empty());
}

TEST_CASE("glTF: meshopt's colour filter is undone at the depth that alpha marks") {
  // Y, Co, Cg and alpha: opaque (200, 100, 40) in 8 bits, then (15, 5, 3) in 4.
  const std::uint8_t filtered[] = {110, 80, 246, 255, 7, 6, 254, 15, 0, 0, 0, 0, 0, 0, 0, 255};
  MeshoptFile file;
  std::vector<unsigned char> out(1024);
  out.resize(meshopt_encodeVertexBuffer(out.data(), out.size(), filtered, 4, 4));
  file.views.push_back(fmt::format(
      R"({{"buffer":1,"byteLength":16,"extensions":{{"KHR_meshopt_compression":{{"buffer":0,"byteOffset":{},"byteLength":{},
      "mode":"ATTRIBUTES","filter":"COLOR","byteStride":4,"count":4}}}}}})",
      file.buffer.size(), out.size()));
  out.resize(out.size() / 4 * 4 + 4);
  file.buffer.append(out.begin(), out.end());
  file.accessors.emplace_back(
      R"({"bufferView":3,"componentType":5121,"normalized":true,"type":"VEC4","count":4})");
  file.set_primitives(R"({"attributes":{"POSITION":0,"COLOR_0":3},"indices":1})");
  const Model model = file.load();
  CHECK(close_to(mesh_of(model).colors.at(0), Vec3{200, 100, 40} / 255));
  CHECK(close_to(mesh_of(model).colors.at(1), Vec3{15, 5, 3} / 15));
}

TEST_CASE("glTF: meshopt data that is damaged, or claims too much, is refused") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {R"("count":4)", R"("count":2000000000)", "cannot hold 2000000000 elements"},
      {R"("count":4)", R"("count":400)", "its meshopt data is damaged"},
      {R"("byteStride":12)", R"("byteStride":6)", "meshopt has no mode"},
      {"EXPONENTIAL", "QUATERNION", "meshopt has no mode"},
      {R"("byteOffset":0)", R"("byteOffset":9000)", "it reaches beyond"},
      {R"("buffer":0)", R"("buffer":1)", "buffer 1 has no data"},
  }));
  MeshoptFile file;
  file.replace_in_first_view(from, to);
  CHECK_THROWS_WITH(file.load(), contains("a.glb: /bufferViews/0: ") && contains(message));
}

TEST_CASE("glTF: any damage to meshopt data is survived") {
  MeshoptFile file;
  check_damage(file);
}
#endif

}  // namespace glint::testing
