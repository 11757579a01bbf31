#include "models/node_models.hpp"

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
  return replaced(collada_ell, old_text, new_text);
}

std::string collada_shaded(const std::string& shader) {
  return collada_with("<phong>\n  <diffuse><color>1 0 0 1</color></diffuse></phong>", shader);
}

/// A source of constant pairs or triples, one for each of `values`.
std::string collada_source(const std::string& id, const std::string& names, int count,
                           const std::string& values) {
  std::string params;
  for (const char name : names) params += fmt::format(R"(<param name="{}" type="float"/>)", name);
  return fmt::format(
      R"(<source id="{0}"><float_array id="{0}-a" count="{1}">{2}</float_array><technique_common>
    <accessor source="#{0}-a" count="{3}" stride="{4}">{5}</accessor></technique_common></source>)",
      id, count * names.size(), values, count, names.size(), params);
}

/// The L has the coordinates (0.1, 0.1) in its first set and (0.2, 0.2) in its second.
std::string textured_collada(int first_set, int second_set, const std::string& name,
                             const std::string& binding) {
  std::string text = collada_shaded(
      fmt::format(R"(<lambert><diffuse><texture texture="i" texcoord="{}"/></diffuse></lambert>)", name));
  text = replaced(text, "<library_effects>",
                  R"(<library_images><image id="i"><init_from>maps/a%20b.png</init_from>
    </image></library_images><library_effects>)");
  text = replaced(
      text, "<vertices",
      collada_source("one", "ST", 1, "0.1 0.1") + collada_source("two", "ST", 1, "0.2 0.2") + "<vertices");
  text = replaced(text, "<vcount>6</vcount><p>0 1 2 3 4 5</p>",
                  fmt::format(R"(<input semantic="TEXCOORD" source="#one" offset="1" set="{}"/>
    <input semantic="TEXCOORD" source="#two" offset="1" set="{}"/><vcount>6</vcount><p>0 0 1 0 2 0 3 0 4 0 5 0</p>)",
                              first_set, second_set));
  return replaced(text, R"(target="#m"/>)", R"(target="#m">)" + binding + "</instance_material>");
}

}  // namespace

TEST_CASE("Collada: faces, materials, instances and the up axis") {
  ModelFolder folder;
  for (const std::string& text : saved_forms(collada_ell)) {
    const Model model = folder.read("a.DAE", text);
    REQUIRE(model.objects.size() == 2);
    CHECK(area_of(mesh_of(model)) == 3);
    CHECK(&mesh_of(model, 0) == &mesh_of(model, 1));
    CHECK(close_to(model.objects[1].transform->offset, {0, 5, 0}));
    CHECK(material_of(model).kd.value == Color{1, 0, 0});
    CHECK(material_of(model).kt.value == Color{});
  }
}

TEST_CASE("Collada: lambert has no highlight, and constant is its emission") {
  ModelFolder folder;
  const auto material = [&](const std::string& shader) {
    return material_of(folder.read("a.dae", collada_shaded(shader)));
  };
  const MaterialDraft matte = material("<lambert><diffuse><color>\n 0 1 0 1 </color></diffuse></lambert>");
  CHECK(matte.kd.value == Color{0, 1, 0});
  CHECK(matte.ks.value == Color{});
  CHECK_FALSE(matte.unlit);
  const MaterialDraft constant =
      material("<constant><emission><color>0 0 0.5 1</color></emission></constant>");
  CHECK(constant.unlit);
  CHECK(constant.kd.value == Color{0, 0, 0.5F});
  CHECK(constant.ks.value + constant.ke.value == Color{});
  CHECK(material("<constant/>").kd.value == Color{});
}

TEST_CASE("Collada: corners at one place keep their own colours") {
  std::string text = collada_with("<vertices", collada_source("c", "RGB", 2, "1 0 0 0 0 1") + "<vertices");
  text = replaced(text, R"(<polylist count="1")", R"(<polylist count="2")");
  text = replaced(text, "<vcount>6</vcount><p>0 1 2 3 4 5</p>",
                  R"(<input semantic="COLOR" source="#c" offset="1" set="1"/>
    <vcount>3 3</vcount><p>0 0 1 0 2 0 0 1 2 1 5 1</p>)");
  const Mesh mesh = read_mesh("a.dae", text);
  REQUIRE(mesh.triangles.size() == 2);
  for (const std::uint32_t corner : mesh.triangles[0]) CHECK(mesh.colors.at(corner) == Color{1, 0, 0});
  for (const std::uint32_t corner : mesh.triangles[1]) CHECK(mesh.colors.at(corner) == Color{0, 0, 1});
}

TEST_CASE("Collada and ZAE: a texture takes the set of coordinates that is bound to it") {
  const auto bound = [](int set) {
    return fmt::format(R"(<bind_vertex_input semantic="UV7" input_semantic="TEXCOORD" input_set="{}"/>)",
                       set);
  };
  const auto [text, u] =
      GENERATE_REF(table<std::string, float>({{textured_collada(0, 1, "UV7", bound(1)), 0.2F},
                                              {textured_collada(1, 2, "UV7", bound(1)), 0.1F},
                                              {textured_collada(40, 3, "UV7", bound(40)), 0.1F},
                                              {textured_collada(1, 2, "CHANNEL2", ""), 0.2F},
                                              {textured_collada(0, 0, "UVMap", ""), 0.1F}}));
  const std::string image = png_of({{1, 0, 0, 1}});
  ModelFolder folder;
  const auto check = [&, expected = u](const Model& model) {
    const int set = model.textures.at(material_of(model).kd.texture).uv_set;
    CHECK((set == 0 ? mesh_of(model).uvs : mesh_of(model).more_uvs.at(set - 1)).at(0).x == Approx(expected));
  };
  check(folder.read("a.zae", zip_of({{"decoy.dae", "<a/>"},
                                     {"in/a.dae", text},
                                     {"in/maps/a b.png", image},
                                     {"manifest.xml", "<dae_root>./in/a.dae#s</dae_root>"}})));
  folder.write("maps/a b.png", image);
  check(folder.read("a.dae", text));
  CHECK(folder.warnings.empty());
}

TEST_CASE("Collada: strips, fans and holes") {
  const auto area = [](const std::string& kind, const std::string& lists) {
    std::string text =
        collada_with("<vcount>6</vcount><p>0 1 2 3 4 5</p></polylist>", lists + "</" + kind + ">");
    text = replaced(replaced(text, "<polylist", "<" + kind), "0 0 0 0</",
                    "0 0 0 0 .25 .25 0 .75 .25 0 .25 .75 0</");
    const Mesh mesh = read_mesh("a.dae", text);
    CHECK(area_towards_z(mesh) == area_of(mesh));
    return area_of(mesh);
  };
  CHECK(area("tristrips", "<p>0 1 5 2</p><p>2 3 5 4</p>") == 3);
  CHECK(area("trifans", "<p>5 0 1 2 3 4</p>") == 3);
  CHECK(area("polygons", "<ph><p>0 1 2 3 4 5</p><h>6 7 8</h></ph>") == 2.875);
  CHECK(area("polygons", "<ph><p>0 1 2 3 4 5</p><h>8 7 6</h></ph>") == 2.875);
}

TEST_CASE("Collada: transparency in each mode, and in the sense of old exporters") {
  const auto [mode, color, factor, passed] =
      GENERATE(table<std::string, std::string, float, float>({{"A_ONE", "0 0 0 0.5", 0.5F, 0.75F},
                                                              {"A_ZERO", "0 0 0 0.5", 0.5F, 0.25F},
                                                              {"RGB_ZERO", "0.5 0.5 0.5 1", 0.5F, 0.25F},
                                                              {"RGB_ONE", "0.5 0.5 0.5 1", 0.5F, 0.75F},
                                                              {"RGB_ZERO", "0 0 0 1", 1, 0},
                                                              {"A_ONE", "1 1 1 1", 0, 0}}));
  const std::string text =
      collada_shaded(fmt::format(R"(<phong><transparent opaque="{}"><color>{}</color></transparent>
    <transparency><float>{}</float></transparency></phong>)",
                                 mode, color, factor));
  ModelFolder folder;
  CHECK(material_of(folder.read("a.dae", text)).kt.value.x == Approx(passed));
  const std::string old = replaced(
      collada_shaded("<phong><transparency><float>0.25</float></transparency></phong>"), "</library_effects>",
      "<effect><transparency><float>0</float></transparency></effect></library_effects>");
  CHECK(material_of(folder.read("a.dae", old)).kt.value.x == 0.25F);
}

TEST_CASE("Collada: sides, hidden nodes and parts") {
  ModelFolder folder;
  const auto is_single_sided = [&](const std::string& extra) {
    return material_of(folder.read("a.dae", collada_with("</effect>", extra + "</effect>"))).single_sided;
  };
  CHECK_FALSE(is_single_sided(""));
  CHECK_FALSE(is_single_sided("<extra><technique><double_sided>1</double_sided></technique></extra>"));
  CHECK(is_single_sided("<extra><technique><double_sided>0</double_sided></technique></extra>"));
  const Model model = folder.read(
      "a.dae",
      collada_with("\"low\">", "\"low\"><extra><technique><visibility>0</visibility></technique></extra>"));
  REQUIRE(model.objects.size() == 1);
  CHECK(model.objects[0].part->path() == "high/part");
}

TEST_CASE("Collada: transforms apply from the last, but for Blender's scale and move") {
  const std::string text = collada_with("<translate>", "<scale>2 2 2</scale><translate>");
  ModelFolder folder;
  CHECK(close_to(folder.read("a.dae", text).objects.at(1).transform->offset, {0, 10, 0}));
  const std::string blenders =
      replaced(text, "<asset>", "<asset><authoring_tool>Blender 2.93.4</authoring_tool>");
  CHECK(close_to(folder.read("a.dae", blenders).objects.at(1).transform->offset, {0, 5, 0}));
}

TEST_CASE("Collada: an empty image is a missing texture") {
  ModelFolder folder;
  const Model model = folder.read("a.dae", replaced(textured_collada(0, 1, "", ""), "maps/a%20b.png", ""));
  CHECK(material_of(model).kd.texture == no_texture);
  CHECK_THAT(folder.warnings, contains("a.dae:4:17: the image names no file"));
}

TEST_CASE("Collada: errors give the place") {
  ModelFolder folder;
  CHECK_THROWS_WITH(folder.read("a.dae", collada_ell.substr(0, 700)), contains("a.dae:10:"));
  CHECK_THROWS_WITH(folder.read("a.dae", collada_with("3 4 5</p>", "3 4 6</p>")),
                    contains("a.dae:12:3: there is no vertex 6"));
  CHECK_THROWS_WITH(folder.read("a.zae", zip_of({{"a.txt", "a"}})),
                    contains("a.zae: the archive holds no .dae"));
  CHECK_THROWS_WITH(folder.read("a.dae", collada_with(R"(<node id="part">)",
                                                      R"(<node id="part"><instance_node url="#part"/>)")),
                    contains("a.dae:14:16: the node holds itself"));
  std::string doubling = R"(<node id="n40"/>)";
  for (int i = 0; i < 40; ++i) {
    doubling += fmt::format(
        R"(<node id="n{0}"><instance_node url="#n{1}"/><instance_node url="#n{1}"/></node>)", i, i + 1);
  }
  CHECK_THROWS_WITH(folder.read("a.dae", collada_with("</visual_scene>", doubling + "</visual_scene>")),
                    contains("more than the limit"));
}

}  // namespace glint::testing
