#include "loading/scenes.hpp"

namespace glint::testing {

TEST_CASE("transforms apply in the order listed") {
  const auto transform = [](const std::string& steps) {
    return *scene_of_objects(R"({"type": "sphere", "center": [0, 0, 0], "radius": 1, "transform": )" + steps +
                             "}")
                .objects.at(0)
                .transform;
  };
  const Transform steps =
      transform(R"([{"scale": [2, 1, 1]}, {"rotate": [0, 0, 5, 90]}, {"translate": [3, 0, 0]}])");
  CHECK(steps.point({1, 0, 0}) == Vec3{3, 2, 0});
  CHECK(steps == transform(R"({"matrix": [[0, -1, 0, 3], [2, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]})"));
  CHECK(transform(R"({"scale": [1e-9, 1e9, -1]})").point({1, 1, 1}) == Vec3{1e-9, 1e9, -1});
}

TEST_CASE("a box is closed and faces outwards") {
  const auto scene = scene_of_objects(R"({"type": "box", "min": [1, 1, 1], "max": [3, 4, 6]})");
  const Mesh& mesh = mesh_in(scene.objects.at(0));
  double volume = 0;
  for (const auto [a, b, c] : mesh.triangles)
    volume += dot(mesh.positions[a], cross(mesh.positions[b], mesh.positions[c])) / 6;
  CHECK(volume == Approx(30));
  CHECK(vector_area(mesh) == Vec3{});
  CHECK(mesh.uvs.size() == mesh.positions.size());
  CHECK(scene.materials.at(scene.objects[0].material).draft().kd.value == Color::all(0.6F));
}

TEST_CASE("cylinders and cones have caps that face outwards, unless they are open") {
  const std::string ends = R"("base": [0, 0, 0], "top": [0, 0, 3], "radius": 2)";
  const auto cylinder = scene_of_objects(R"({"type": "cylinder", )" + ends + "}").objects;
  REQUIRE(cylinder.size() == 3);
  CHECK(std::get<Cone>(cylinder[0].shape).apex_radius == 2);
  CHECK(std::get<Disc>(cylinder[1].shape).normal == Vec3{0, 0, -1});
  CHECK(std::get<Disc>(cylinder[2].shape).center == Vec3{0, 0, 3});
  CHECK(scene_of_objects(R"({"type": "cone", )" + ends + "}").objects.size() == 2);
  CHECK(scene_of_objects(R"({"type": "cone", "top_radius": 1, "capped": false, )" + ends + "}")
            .objects.size() == 1);
}

TEST_CASE("a concave polygon covers its own area") {
  const auto scene = scene_of_objects(
      R"({"type": "polygon", "corners": [[2,0,0], [2,1,0], [1,1,0], [1,2,0], [0,2,0], [0,0,0]]})");
  const Mesh& mesh = mesh_in(scene.objects.at(0));
  double area = 0;
  for (const Triangle& triangle : mesh.triangles) area += length(vector_area({mesh.positions, {triangle}}));
  CHECK(area == 3);
}

TEST_CASE("an inline mesh is flat unless it has normals or asks to be smooth") {
  const auto roof = [](const std::string& more) {
    return std::get<MeshShape>(scene_of_objects(R"({"type": "mesh", "faces": [[0, 1, 2], [1, 0, 3]],
      "vertices": [[0, 1, 0], [0, 1, 1], [1, 0, 0], [-1, 0, 0]])" +
                                                more + "}")
                                   .objects.at(0)
                                   .shape);
  };
  CHECK(roof("").shading == MeshShading::flat);
  const MeshShape given = roof(R"(, "normals": [[0, 2, 0], [0, 2, 0], [3, 0, 0], [-3, 0, 0]])");
  CHECK(given.shading == MeshShading::phong);
  CHECK(given.mesh->normals.at(2) == Vec3f{1, 0, 0});
  const MeshShape smooth = roof(R"(, "shading": "gouraud")");
  CHECK(smooth.shading == MeshShading::gouraud);
  CHECK(close_to(smooth.mesh->normals.at(0).as<double>(), {0, 1, 0}, 1e-6));
}

TEST_CASE("a model is stored once, and keeps its materials unless it is given one") {
  const Scratch folder;
  folder.write("map.ppm", counting_image(1, 1));
  folder.write("a.mtl", "newmtl red\nKd 1 0 0\nmap_Kd map.ppm\n");
  folder.write("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl red\nf 1/1 2/1 3/1\n");
  const auto scene = scene_with(R"("materials": [{"name": "mine", "kd": {"type": "checker"}}], "objects": [
    {"type": "mesh", "file": "a.obj"}, {"type": "mesh", "file": "A.obj", "material": "mine"},
    {"type": "soup", "stl": "a.obj"}])",
                                {}, folder / "a.json");
  REQUIRE(scene.objects.size() == 3);
  const Mesh& mesh = mesh_in(scene.objects[0]);
  CHECK(&mesh == &mesh_in(scene.objects[1]));
  const Material& own = scene.materials.at(scene.objects[0].material +
                                           (mesh.material_offsets.empty() ? 0 : mesh.material_offsets[0]));
  CHECK(own.name() == "red");
  CHECK(scene.textures.at(own.draft().kd.texture).bitmap != nullptr);
  CHECK(scene.materials.at(scene.objects[1].material).name() == "mine");
  CHECK(!std::get<MeshShape>(scene.objects[1].shape).own_materials);
  CHECK(std::get<MeshShape>(scene.objects[2].shape).shading == MeshShading::flat);
}

TEST_CASE("instances share shapes, nest their transforms and hand down a material") {
  const auto scene = scene_with(R"("materials": [{"name": "inner"}, {"name": "outer"}],
    "groups": [
      {"name": "pair", "objects": [
        {"type": "instance", "group": "block", "material": "inner"},
        {"type": "instance", "group": "block", "transform": {"translate": [1, 0, 0]}}]},
      {"name": "block", "objects": [{"type": "box", "name": "b", "min": [0, 0, 0], "max": [1, 1, 1]}]}],
    "objects": [{"type": "group", "transform": {"scale": 2}, "material": "outer",
                 "objects": [{"type": "instance", "name": "p", "group": "pair"}]}])");
  REQUIRE(scene.objects.size() == 2);
  CHECK(&mesh_in(scene.objects[0]) == &mesh_in(scene.objects[1]));
  CHECK(scene.objects[0].material == 0);
  CHECK(scene.objects[1].material == 1);
  CHECK(scene.objects[1].transform->point({0, 1, 0}) == Vec3{2, 2, 0});
  CHECK(scene.objects[1].name == "p > b");
}

}  // namespace glint::testing
