#include "models/model_checks.hpp"

/// Assimp leaks a few bytes of its own when it gives up on a broken file.
// NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer looks for this name.
extern "C" const char* __lsan_default_suppressions() { return "leak:libassimp"; }

namespace glint::testing {
namespace {

/// A red L of area 3 that faces up, used twice.
const std::string collada_ell = R"(<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><up_axis>Z_UP</up_axis></asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><phong>
  <diffuse><color>1 0 0 1</color></diffuse></phong></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m" name="red"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
  <source id="p"><float_array id="a" count="18">2 0 0 2 1 0 1 1 0 1 2 0 0 2 0 0 0 0</float_array>
  <technique_common><accessor source="#a" count="6" stride="3"><param name="X" type="float"/>
  <param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
  <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
  <polylist count="1" material="m"><input semantic="VERTEX" source="#v" offset="0"/>
  <vcount>6</vcount><p>0 1 2 3 4 5</p></polylist></mesh></geometry></library_geometries>
<library_nodes><node id="part"><instance_geometry url="#g"><bind_material><technique_common>
  <instance_material symbol="m" target="#m"/></technique_common></bind_material></instance_geometry></node>
</library_nodes>
<library_visual_scenes><visual_scene id="s">
  <node id="low"><instance_node url="#part"/></node>
  <node id="high"><translate>0 0 5</translate><instance_node url="#part"/></node>
</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene>
</COLLADA>
)";

std::string collada_with(const std::string& old_text, const std::string& new_text) {
  return std::string(collada_ell).replace(collada_ell.find(old_text), old_text.size(), new_text);
}

}  // namespace

TEST_CASE("Collada: faces, materials, instances and the up axis") {
  ModelFolder folder;
  for (const std::string& text : saved_forms(collada_ell)) {
    const Model model = folder.read("a.DAE", text);
    REQUIRE(model.objects.size() == 2);
    CHECK(area_of(mesh_of(model)) == 3);
    CHECK(&mesh_of(model, 0) == &mesh_of(model, 1));
    CHECK(close_to(model.objects[1].transform.offset, {0, 5, 0}));
    CHECK(material_of(model).kd.value == Color{1, 0, 0});
    CHECK(material_of(model).kt.value == Color{});
  }
}

TEST_CASE("Assimp's errors name the file") {
  ModelFolder folder;
  CHECK_THROWS_WITH(folder.read("a.dae", collada_ell.substr(0, 700)), contains("a.dae: "));
  CHECK_THROWS_WITH(folder.read("a.dae", collada_with("3 4 5</p>", "3 4 6</p>")), contains("a.dae: "));
  CHECK_THROWS_WITH(folder.read("a.fbx", "not a model"), contains("a.fbx: "));
  CHECK_THROWS_WITH(folder.read("a.3mf", "not a model"), contains("a.3mf: "));
}

}  // namespace glint::testing
