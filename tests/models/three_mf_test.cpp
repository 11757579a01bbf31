#include "base/srgb.hpp"
#include "image/bitmap.hpp"
#include "models/model_checks.hpp"
#include "models/zip_files.hpp"

namespace glint::testing {
namespace {

std::string part_3mf(const std::string& resources, const std::string& items = R"(<item objectid="1"/>)",
                     const std::string& attributes = "") {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<model {}>\n<resources>{}</resources>\n<build>{}</build>\n</model>\n",
      attributes, resources, items);
}

/// Its vertices lie at 1, 2 and 3 along the axes.
std::string object_3mf(const std::string& triangle = "", const std::string& attributes = R"(id="1")") {
  return fmt::format(R"(<object {}><mesh><vertices><vertex x="1" y="0" z="0"/><vertex x="0" y="2" z="0"/>
<vertex x="0" y="0" z="3"/></vertices><triangles><triangle v1="0" v2="1" v3="2" {}/></triangles></mesh></object>)",
                     attributes, triangle);
}

std::string assembly_3mf(int id, const std::string& components) {
  return fmt::format(R"(<object id="{}"><components>{}</components></object>)", id, components);
}

/// The root has an unusual name, and a thumbnail comes first.
std::string package_3mf(const std::string& root, ZipEntries parts = {}) {
  parts.insert(
      parts.end(),
      {{"Metadata/a.model", "no model"},
       {"3D/My Root.model", root},
       {"_rels/.rels", R"(<Relationships><Relationship Type="http://x/thumbnail" Target="/Metadata/a.model"/>
        <Relationship Type="http://x/2013/01/3dmodel" Target="/3d/my%20root.model"/></Relationships>)"}});
  return zip_of(parts);
}

Model model_3mf(const std::string& root, const ZipEntries& parts = {}) {
  ModelFolder folder;
  Model model = folder.read("a.3MF", package_3mf(root, parts));
  CHECK(folder.warnings.empty());
  return model;
}

Vec3 top_corner(const Object& object) { return object.transform->point({0, 0, 3}); }

/// The diffuse colour of the first triangle, at these shares of its second and third corners.
Color color_at(const Model& model, float b, float c) {
  const Mesh& mesh = mesh_of(model);
  const auto [first, second, third] = mesh.triangles[0];
  const Textured<Color> kd = material_of(model).kd;
  if (kd.texture == no_texture) {
    return kd.value *
           (mesh.colors.at(first) * (1 - b - c) + mesh.colors[second] * b + mesh.colors[third] * c);
  }
  const Bitmap& bitmap = *model.textures.at(kd.texture).bitmap;
  const float u = mesh.uvs.at(first).x * (1 - b - c) + mesh.uvs[second].x * b + mesh.uvs[third].x * c;
  const float v = mesh.uvs[first].y * (1 - b - c) + mesh.uvs[second].y * b + mesh.uvs[third].y * c;
  const int at =
      4 * (static_cast<int>((1 - v) * bitmap.height) * bitmap.width + static_cast<int>(u * bitmap.width));
  const auto linear = [&](int i) { return srgb_to_linear(bitmap.bytes.at(at + i) / 255.0); };
  return kd.value * Vec3{linear(0), linear(1), linear(2)}.as<float>();
}

/// Group 11 runs over the image from left to right towards the second corner, and group 12 towards the third.
const std::string groups_3mf = R"(<basematerials id="2"><base name="red" displaycolor="#FF0000"/>
<base name="haze" displaycolor="#00ff0033"/></basematerials>
<m:colorgroup id="3"><m:color color="#FFFF00"/><m:color color="#0000FF33"/><m:color color="#666666"/></m:colorgroup>
<m:texture2d id="10" path="/3D/a.png" tilestyleu="none" tilestylev="mirror" filter="nearest"/>
<m:texture2dgroup id="11" texid="10"><m:tex2coord u="0" v="0.5"/><m:tex2coord u="1" v="0.5"/>
<m:tex2coord u="2" v="0.5"/></m:texture2dgroup>
<m:texture2dgroup id="12" texid="10"><m:tex2coord u="0" v="0.5"/><m:tex2coord u="1" v="0.5"/></m:texture2dgroup>)";

/// The image is solid green, then blue with an alpha of 0.2.
Model painted_3mf(const std::string& triangle, const std::string& more = "", const std::string& object = "") {
  return model_3mf(part_3mf(groups_3mf + more + object_3mf(triangle, R"(id="1" )" + object)),
                   {{"3D/a.png", png_of({{0, 1, 0, 1}, {0, 0, 1, 0.2F}})}});
}

}  // namespace

TEST_CASE("3MF: a mesh stands up, in millimetres, however its text is saved") {
  for (const std::string& text :
       saved_forms(part_3mf(object_3mf(), R"(<item objectid="1"/>)", R"(unit="inch")"))) {
    const Model model = model_3mf(text);
    CHECK(area_of(mesh_of(model)) == 3.5);
    CHECK(close_to(top_corner(model.objects.at(0)), {0, 76.2, 0}));
    CHECK(material_of(model).kd.value == Color::all(0.6F));
  }
}

TEST_CASE("3MF: components in other parts share their mesh, and modifiers are not drawn") {
  const std::string components =
      R"(<component p:path="/3D/o.model" objectid="1" transform="1 0 0 0 0 1 0 -1 0 5 0 0"/>
    <component objectid="2" p:path="/3D/o.model"/>)";
  const Model model = model_3mf(
      part_3mf(
          assembly_3mf(1, components),
          R"(<item objectid="1" transform="2 0 0 0 2 0 0 0 2 0 0 7"/><item objectid="1" q:path="o.model"/>)"),
      {{"3D/o.model",
        part_3mf(object_3mf() + object_3mf("", R"(id="2" type="other")"), R"(<item objectid="2"/>)")}});
  REQUIRE(model.objects.size() == 2);
  CHECK(&mesh_of(model, 0) == &mesh_of(model, 1));
  CHECK(close_to(top_corner(model.objects[0]), {10, 7, 6}));  // (10, -6, 7) in the file.
  CHECK(close_to(top_corner(model.objects[1]), {0, 3, 0}));
}

TEST_CASE("3MF: base materials, composites, colours and textures") {
  CHECK(material_of(painted_3mf("", "", R"(pid="2")")).name == "red");
  CHECK(
      close_to(material_of(painted_3mf(R"(p1="1")", "", R"(pid="2" pindex="0")")).kt.value, Vec3::all(0.8)));
  const std::string composite = R"(<m:compositematerials id="4" matid="2" matindices="0 1">
    <m:composite values="0.3 0.1"/></m:compositematerials>)";
  CHECK(
      close_to(material_of(painted_3mf(R"(pid="4" p1="0")", composite)).kd.value, Vec3{0.75, 0.25, 0} * 0.8));

  const Model colored = painted_3mf(R"(pid="3" p1="0" p2="1" p3="2")");
  CHECK(close_to(color_at(colored, 0, 0), {1, 1, 0}));
  CHECK(close_to(color_at(colored, 1, 0), {0, 0, 1}));
  CHECK(close_to(color_at(colored, 0, 1), Vec3::all(0.132868)));

  const Model textured = painted_3mf(R"(pid="11" p1="0" p2="1" p3="0")");
  CHECK(textured.textures.at(0).wrap_v == Texture::Wrap::mirror);
  CHECK(close_to(color_at(textured, 0.2F, 0.1F), {0, 1, 0}));
  CHECK(close_to(color_at(textured, 0.8F, 0.1F), {0, 0, 1}));
  // Beyond a texture that does not repeat, the object's own colour shows.
  const Model beyond = painted_3mf(R"(pid="11" p1="0" p2="2" p3="0")", "", R"(pid="2" pindex="0")");
  CHECK(close_to(color_at(beyond, 0.1F, 0.1F), {0, 1, 0}));
  CHECK(close_to(color_at(beyond, 0.8F, 0.1F), {1, 0, 0}));
}

TEST_CASE("3MF: a group may have a name in place of its number") {
  const Model model = painted_3mf(R"(pid="m1" p1="0")", R"(
      <m:colorgroup id="m0"><m:color color="#FF0000"/></m:colorgroup>
      <m:colorgroup id="m1"><m:color color="#00FFFF"/></m:colorgroup>)");
  CHECK(close_to(color_at(model, 0, 0), {0, 1, 1}));
}

TEST_CASE("3MF: layers blend in linear light, each with its own coordinates") {
  const auto layered = [](const std::string& attributes, const std::array<const char*, 3>& entries) {
    std::string group = fmt::format(R"(<m:multiproperties id="5" {}>)", attributes);
    for (const char* entry : entries) group += fmt::format(R"(<m:multi pindices="{}"/>)", entry);
    return painted_3mf(R"(pid="5" p1="0" p2="1" p3="2")", group + "</m:multiproperties>");
  };
  CHECK(close_to(color_at(layered(R"(pids="2 3")", {"0 1", "0", "0"}), 0, 0), {0.8, 0, 0.2}));

  const Model mixed = layered(R"(pids="3 11 12")", {"0 0 0", "0 1 0", "0 0 1"});
  CHECK(close_to(color_at(mixed, 0.8F, 0.1F), {0, 1, 0}, 0.01));
  CHECK(close_to(color_at(mixed, 0.1F, 0.8F), {0, 0.8, 0.2}, 0.01));
  const Model multiplied = layered(R"(pids="3 11" blendmethods="multiply")", {"2 0", "2 1", "2 0"});
  CHECK(close_to(color_at(multiplied, 0.8F, 0.1F), {0, 0, 0.1329}, 0.01));
  // Above a material, the others blend first: blue times grey, with an alpha of 0.2.
  const Model sprayed = layered(R"(pids="2 11 3" blendmethods="mix multiply")", {"0 0 2", "0 1 2", "0 0 2"});
  CHECK(close_to(color_at(sprayed, 0.8F, 0.1F), {0.8, 0, 0.0266}, 0.01));
}

TEST_CASE("3MF: display properties make metal and glass") {
  const auto looking = [](const std::string& look) {
    return material_of(
        painted_3mf(R"(pid="7" p1="0")", look + R"(<basematerials id="7" m:displaypropertiesid="6">
      <base displaycolor="#FFFFFF"/></basematerials>)"));
  };
  CHECK(looking(R"(<m:pbmetallicdisplayproperties id="6"><m:pbmetallic metallicness="0.5"/>
    </m:pbmetallicdisplayproperties>)")
            .metallic.value == 0.5F);
  CHECK(looking(R"(<m:translucentdisplayproperties id="6"><m:translucent attenuation="0 500 0"/>
    </m:translucentdisplayproperties>)")
            .absorption == Color{0, 0.5F, 0});
}

TEST_CASE("3MF: a lattice is cones, with the largest ball at each vertex") {
  const Model model =
      model_3mf(part_3mf(replaced(object_3mf(), "</mesh>", R"(<b:beamlattice radius="0.1"><b:beams>
    <b:beam v1="0" v2="1"/><b:beam v1="1" v2="2" r1="0.3" r2="0.2" cap2="butt"/></b:beams></b:beamlattice></mesh>)")));
  REQUIRE(model.objects.size() == 6);
  CHECK(std::get<Cone>(model.objects[1].shape).apex == Vec3{0, 0, 3});
  CHECK(std::get<Disc>(model.objects[2].shape).radius == 0.2);
  CHECK(std::get<Sphere>(model.objects[4].shape).radius == 0.3);
}

TEST_CASE("3MF: a lost property or image is a warning") {
  ModelFolder folder;
  folder.read("a.3mf", package_3mf(part_3mf(groups_3mf + object_3mf(R"(pid="3" p1="3")"))));
  CHECK_THAT(folder.warnings, contains("cannot find the texture \"/3D/a.png\"") && contains("does not have"));
}

TEST_CASE("3MF: errors give the part, the place and the cause") {
  const std::string good = part_3mf(object_3mf());
  std::string doubling = object_3mf("", R"(id="40")");
  for (int id = 1; id < 40; ++id) {
    doubling +=
        assembly_3mf(id, fmt::format(R"(<component objectid="{0}"/><component objectid="{0}"/>)", id + 1));
  }
  const std::vector<std::pair<std::string, std::string>> cases{
      {package_3mf(replaced(good, R"(v3="2")", R"(v3="3")")),
       "a.3mf: 3D/My Root.model:4:50: there is no vertex 3"},
      {package_3mf(replaced(good, R"(y="2")", R"(y="nan")")), R"(expected a finite number as "y")"},
      {package_3mf(good.substr(0, 99)), "Root.model:3:"},
      {package_3mf(part_3mf("")), "there is no object 1"},
      {package_3mf(part_3mf("", R"(<item objectid="1" p:path="/b"/>)")), "the archive has no part \"/b\""},
      {package_3mf(part_3mf(assembly_3mf(1, R"(<component objectid="1"/>)"))), "a component of itself"},
      {package_3mf(part_3mf(doubling)), "more than the limit of 5000000 objects"},
      {package_3mf(good).substr(0, 300), "cut short"},
      {replaced(package_3mf(good), R"(y="2")", R"(y="4")"), "Root.model: cannot unpack it"},
      {zip_of({{"a.model", good}}, 2'000'000'000), "unpacks to more than the limit"},
      {zip_of({{"a.png", "a"}}), "holds no 3D model"},
      {"solid a", "a.3mf: not a ZIP archive"}};
  for (const auto& [file, message] : cases) CHECK_THROWS_WITH(read_mesh("a.3mf", file), contains(message));
}

}  // namespace glint::testing
