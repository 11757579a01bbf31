#include "models/node_models.hpp"

namespace glint::testing {
namespace {

/// A triangle with corners at 1, 2 and 3 along the axes. It is the hand of an arm, which can turn once about
/// z.
struct FbxArm : ModelFolder {
  FbxArm& change(const std::string& old_text, const std::string& new_text) {
    text = replaced(text, old_text, new_text);
    return *this;
  }
  /// `owner` is the hand, the arm or the paint.
  FbxArm& set(const std::string& owner, const std::string& property, const std::string& values) {
    const std::string mark = "; of the " + owner;
    return change(mark, fmt::format("P: \"{}\", \"\", \"\", \"A\",{}\n{}", property, values, mark));
  }
  FbxArm& add(const std::string& objects, const std::string& connections) {
    change("; more objects", objects + "\n; more objects");
    return change("; more connections", connections + "\n; more connections");
  }
  /// A further node with the hand's mesh.
  FbxArm& add_finger(const std::string& name, int id, int parent) {
    return add(fmt::format(R"(Model: {}, "Model::{}", "Mesh" {{}})", id, name),
               fmt::format(R"(C: "OO",{0},{1} C: "OO",1,{0})", id, parent));
  }

  Model model(const ModelOptions& options = {}) { return read("a.fbx", text, options); }
  Vec3 corner(std::size_t i) { return corners_at(model()).at(i); }
  std::string names() {
    std::string list;
    for (const Object& object : model().objects) list += object.part->path() + ' ';
    return list;
  }

  std::string text = seed_file("version7.fbx");
};

}  // namespace

TEST_CASE("FBX 7 reads alike as text, however saved, and as binary") {
  std::vector<std::string> files = saved_forms(seed_file("version7.fbx"));
  files.push_back(seed_file("binary7.fbx"));
  ModelFolder folder;
  for (const std::string& bytes : files) {
    const Model model = folder.read("a.fbx", bytes);
    CHECK(corners_at(model) == std::vector<Vec3>{{1, 0, 0}, {0, 2, 0}, {0, 0, 3}});
    CHECK(mesh_of(model).uvs == std::vector<Vec2f>{{0.75, 1}, {0.25, 0.5}, {0.75, 1}});
    CHECK(material_of(model).kd.value == Color{0.5F, 0, 0});
    REQUIRE(model.repertoire.clips.size() == 1);
    CHECK(model.repertoire.clips[0].name == "swing");
    CHECK(model.repertoire.clips[0].seconds == 1);
    CHECK(close_to(corners_at(folder.read("a.fbx", bytes, playing("swing")), 0.25)[1], {-2, 0, 0}));
  }
  CHECK(folder.warnings.empty());
}

TEST_CASE("FBX 6: a skin, a shape, textures by face, and a take") {
  const std::string bytes = seed_file(GENERATE("version6.fbx", "binary6.fbx"));
  ModelFolder folder;
  folder.write("image.tga", seed_file("image.tga"));
  const Model still = folder.read("a.fbx", bytes), moving = folder.read("a.fbx", bytes, playing());
  CHECK(close_to(corners_at(still)[1], {1, 0, 0}));
  CHECK(close_to(corners_at(still)[2], {1, 3, 1}));
  CHECK(close_to(corners_at(moving, 0.5)[2], {1, 3, 0.5}));
  // Halfway, Hermite's cubic has an eighth of the slope with which it left.
  CHECK(close_to(corners_at(moving, 1.5)[2], {1, 6, 1.5}));
  CHECK(material_of(still, 0).kd.value == Color{0, 1, 0});
  CHECK(material_of(still, 0).kd.texture == no_texture);
  CHECK(still.textures.at(material_of(still, 1).kd.texture).transform.point({1, 1, 0}) == Vec3{2, 3, 0});
  CHECK(folder.warnings.empty());
}

TEST_CASE("FBX: axes and units become y up and metres") {
  FbxArm arm;
  arm.change(R"("UpAxis", "int", "Integer", "",1)", R"("UpAxis", "", "", "",2)");
  arm.change(R"("FrontAxis", "int", "Integer", "",2)", R"("FrontAxis", "", "", "",1)");
  arm.change(R"(Sign", "int", "Integer", "",1)", R"(Sign", "", "", "",-1)").change(",100", ",2.54");
  CHECK(close_to(arm.corner(0) + arm.corner(1) + arm.corner(2), Vec3{1, 3, -2} * 0.0254));
}

TEST_CASE("FBX: pivots, turns and the inheritance of scale") {
  FbxArm arm;
  SECTION("a pivot stays where it is") {
    arm.set("hand", "RotationPivot", "0,2,0").set("hand", "ScalingPivot", "0,2,0");
    arm.set("hand", "Lcl Rotation", "0,0,90").set("hand", "Lcl Scaling", "2,2,2");
    CHECK(close_to(arm.corner(1), {0, 2, 0}));
    CHECK(close_to(arm.corner(0), {4, 4, 0}));
  }
  SECTION("the order and the turns before and after count when they are active") {
    arm.set("hand", "Lcl Rotation", "90,0,90").set("hand", "RotationOrder", "5");
    arm.set("hand", "PreRotation", "0,90,0").set("hand", "PostRotation", "0,0,90");
    CHECK(close_to(arm.corner(1), {0, 0, 2}));
    CHECK(close_to(arm.set("hand", "RotationActive", "1").corner(1), {2, 0, 0}));
  }
  SECTION("a geometric transform moves only the node's own mesh") {
    arm.set("arm", "GeometricTranslation", "9,9,9").set("hand", "GeometricTranslation", "0,0,1");
    CHECK(close_to(arm.corner(0), {1, 0, 1}));
  }
  SECTION("a parent's scale") {
    const auto [kind, expected] =
        GENERATE(table<std::string, Vec3>({{"0", {2, 2, 0}}, {"1", {2, 5, 0}}, {"2", {2, 1, 0}}}));
    arm.set("arm", "Lcl Scaling", "2,5,1").set("hand", "InheritType", kind);
    CHECK(
        close_to(arm.set("hand", "Lcl Translation", "1,0,0").set("hand", "Lcl Rotation", "0,0,90").corner(0),
                 expected));
  }
}

TEST_CASE("FBX: curves step, ease, and hide") {
  FbxArm arm;
  const auto at = [&](double seconds) { return corners_at(arm.model(playing()), seconds)[0].z(); };
  arm.change(R"(3, "Lcl Rotation")", R"(3, "Lcl Translation")");
  CHECK(at(0.25) == Approx(90));
  arm.change("a: 4\n", "a: 1032\n");
  CHECK(at(0.25) == Approx(360 * (3.0 / 16 - 2.0 / 64)));
  arm.change("0,0,218434821", fmt::format("{},0,218434821", std::bit_cast<std::int32_t>(-80.0F)));
  CHECK(at(0.5) == Approx(180 - 10));
  arm.change("a: 1032\n", "a: 2\n");
  CHECK(at(0.999) == Approx(0).margin(1e-9));
  CHECK(at(1) == Approx(360));

  const Model model =
      arm.change("Lcl Translation", "Visibility").change("\"d|Z\"\n", "\"d|Visibility\"\n").model(playing());
  CHECK_FALSE(pose_nodes(*model.rig, 0.9)[model.rig->pieces.at(0).node].visible);
  CHECK(pose_nodes(*model.rig, 1)[model.rig->pieces[0].node].visible);
}

TEST_CASE("FBX: what is hidden, coarse or only for collisions is left out") {
  FbxArm arm;
  arm.add_finger("thumb", 20, 2).add_finger("ring", 21, 0);
  CHECK(arm.names() == "arm/hand arm/hand/thumb ring ");
  SECTION("visibility is inherited") { CHECK(arm.set("arm", "Visibility", "0").names() == "ring "); }
  SECTION("showing is not") { CHECK(arm.set("hand", "Show", "0").names() == "arm/hand/thumb ring "); }
  SECTION("a group of levels") {
    CHECK(arm.add_finger("far", 22, 3).change("\"Null\"", "\"LodGroup\"").names() ==
          "arm/hand arm/hand/thumb ring ");
  }
  SECTION("levels and hulls by name") {
    arm.add_finger("Rock_LOD1", 22, 0).add_finger("Rock_LOD0", 23, 0).add_finger("Tree_LOD2", 24, 0);
    CHECK(arm.add_finger("UCX_Rock", 25, 0).names() == "arm/hand arm/hand/thumb ring Rock_LOD0 Tree_LOD2 ");
  }
  SECTION("but not everything") {
    FbxArm alone;
    CHECK(alone.set("hand", "Visibility", "0").names() == "arm/hand ");
    CHECK_THAT(alone.warnings, contains("all its meshes are hidden"));
  }
}

TEST_CASE("FBX: transparency, metal and sides as each program writes them") {
  FbxArm arm;
  const auto material = [&] { return material_of(arm.model()); };
  SECTION("Maya's transparency is a colour") {
    CHECK(arm.set("paint", "TransparencyFactor", "1").model().materials[0].draft().kt.value == Color{});
    arm.set("paint", "TransparentColor", "0.25,0.25,0.25");
    CHECK(material().kt.value == Color::all(0.25F));
    arm.set("paint", "Opacity", "0.5");
    CHECK(material().kt.value == Color::all(0.5F));
  }
  SECTION("a reflection is metal only from Blender") {
    arm.set("paint", "ReflectionFactor", "0.75").set("paint", "ShininessExponent", "64");
    CHECK(material().metallic.value == 0);
    arm.change("By hand", "Blender (stable FBX IO) - 4.0.2 - 5.8.13");
    CHECK(material().metallic.value == 0.75F);
    CHECK(material().roughness.value == Approx(0.2));
  }
  SECTION("physical materials") {
    const auto [color, metal, rough] = GENERATE(table<std::string, std::string, std::string>(
        {{"Maya|baseColor", "Maya|metalness", "Maya|specularRoughness"},
         {"Maya|base_color", "Maya|metallic", "Maya|roughness"},
         {"3dsMax|Parameters|base_color", "3dsMax|Parameters|metalness", "3dsMax|Parameters|roughness"}}));
    arm.set("paint", color, "0,0,1").set("paint", metal, "1").set("paint", rough, "0.25");
    CHECK(material().kd.value == Color{0, 0, 1});
    CHECK(material().metallic.value == 1);
    CHECK(material().roughness.value == 0.25F);
    arm.set("paint", "3dsMax|Parameters|roughness_inv", "1");
    CHECK(material().roughness.value == 0.75F);
  }
  SECTION("sides") {
    CHECK_FALSE(material().single_sided);
    arm.change("CullingOff", "CullingOnCCW");
    CHECK(material().single_sided);
  }
  SECTION("an embedded image, in pieces, and a second set of coordinates") {
    arm.change("GeometryVersion: 124",
               R"(LayerElementUV: 1 { Name: "other" MappingInformationType: "AllSame" UV: 0,0 })");
    arm.add(
        R"(Texture: 30, "Texture::t", "" { FileName: "C:\a.ppm" Properties70: { P: "UVSet", "", "", "", "first" } }
               Video: 31, "Video::v", "Clip" { Filename: "C:\a.ppm" Content: , "UDYgMSAxIA==", "MjU1IGFiYw==" })",
        R"(C: "OP",30,4, "DiffuseColor")");
    const Model model = arm.model();
    CHECK(model.textures.at(material_of(model).kd.texture).uv_set == 1);
    CHECK(arm.warnings.empty());
  }
}

TEST_CASE("FBX: errors give the place") {
  ModelFolder folder;
  const std::string text = seed_file("version7.fbx"), binary = seed_file("binary7.fbx");
  CHECK_THROWS_WITH(folder.read("a.fbx", "not a model"),
                    contains("a.fbx:1:1: expected the name of an FBX record"));
  CHECK_THROWS_WITH(folder.read("a.fbx", text.substr(0, text.find("GeometryVersion"))),
                    contains("a.fbx:26:2: the file is cut short"));
  CHECK_THROWS_WITH(folder.read("a.fbx", binary.substr(0, 900)),
                    contains("a.fbx: byte ") && contains("cut short"));
  CHECK_THROWS_WITH(folder.read("a.fbx", replaced(text, "0,1,-3", "0,1,-4")),
                    contains("a.fbx:30:3: there is no vertex 3"));
  CHECK_THROWS_WITH(folder.read("a.fbx", replaced(text, "7400", "5800")), contains("FBX 6 or later"));
  const std::string backwards = replaced(text, "a: 46186158000,92372316000", "a: 2,1");
  CHECK_NOTHROW(folder.read("a.fbx", backwards));
  CHECK_THROWS_WITH(folder.read("a.fbx", backwards, playing()), contains("out of order"));
}

TEST_CASE("FBX: damaged files are refused or whole") {
  check_mutants(GENERATE("version6.fbx", "version7.fbx", "binary6.fbx", "binary7.fbx"));
}

}  // namespace glint::testing
