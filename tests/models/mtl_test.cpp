#include "image/bitmap.hpp"
#include "models/model_checks.hpp"

namespace glint::testing {
namespace {

/// One copy of a texture covers 4 by 4 units.
const std::string mapped_corners = "v 0 0 0\nv 4 0 0\nv 0 4 0\nvt 0 0\nvt 1 0\nvt 0 1\n";
const std::string mapped_face = "f 1/1 2/2 3/3\n";

struct MtlFolder : ModelFolder {
  MtlFolder() { write("grey map.png", png_of({{0.5F, 0.5F, 0.5F, 1}})); }

  /// The material of a triangle, from these statements.
  MaterialDraft define(const std::string& statements, const std::string& comment = "") {
    write("a.mtl", comment + "newmtl m\n" + statements + "\n");
    model = read("a.obj", "mtllib a.mtl\nusemtl m\n" + mapped_corners + mapped_face);
    return material_of(model);
  }

  Model model;
};

}  // namespace

TEST_CASE("MTL: names may hold spaces, and a line may name several libraries") {
  MtlFolder folder;
  folder.write("my first.mtl", "newmtl Material #25\nKd 1 0 0\nnewmtl Material #26\nKd 0 1 0\n");
  folder.write("sub dir/Second one.MTL", "newmtl dark  wood \nKd 0.25\nnewmtl Material #25\nKd 0 0 1\n");
  const std::string libraries = GENERATE("mtllib my first.mtl sub dir/Second one.MTL\n",
                                         "mtllib \"my first.mtl\" \"sub dir\\second one.mtl\" # both\n",
                                         "mtllib C:\\old\\my first.mtl\nmtllib ./sub dir/Second one.MTL\n");
  const Model model = folder.read(
      "a.obj", libraries + mapped_corners + mapped_face + "usemtl Material #25\n" + mapped_face +
                   "usemtl dark wood # legs\n" + mapped_face + "usemtl Material #25\n" + mapped_face);
  CHECK(folder.warnings.empty());
  CHECK(material_of(model, 0).name == "default");
  CHECK(material_of(model, 1).kd.value == Color{1, 0, 0});
  CHECK(material_of(model, 2).kd.value == Color::all(0.25F));
  CHECK(mesh_of(model).material_offsets.at(3) == mesh_of(model).material_offsets.at(1));
  CHECK(model.files.size() == 3);
}

TEST_CASE("MTL: a library reads the same however it is saved") {
  MtlFolder folder;
  const std::string obj = "usemtl m\n" + mapped_corners + mapped_face;
  for (const std::string& text : saved_forms("newmtl m\nKd 1 0.5 0\nmap_Kd grey map.png\n")) {
    folder.write("a.mtl", text);
    const Model model = folder.read("a.obj", obj);
    CHECK(material_of(model).kd.value == Color{1, 0.5F, 0});
    CHECK(material_of(model).kd.texture == 0);
  }
}

TEST_CASE("MTL: a texture beside the model is found under the names that exporters write") {
  MtlFolder folder;
  folder.write("maps/Wood - 2.png", png_of({{1, 0, 0, 1}}));
  const std::string name =
      GENERATE("grey map.png", "GREY Map.PNG", "\"grey map.png\"", ".\\grey map.png", "maps\\wood - 2.png",
               "C:\\Users\\me\\grey map.png", "/home/me/old/maps/Wood - 2.png", "grey map.png # note",
               "-blendu off -t 0 0 -mm 0 1 grey map.png", "grey map.png -bm 1");
  INFO(name);
  CHECK(folder.define("map_Kd " + name).kd.texture == 0);
  CHECK(folder.warnings.empty());
  CHECK(folder.model.files.size() == 3);
}

TEST_CASE("MTL: options reach the texture, and an image is decoded once") {
  MtlFolder folder;
  const MaterialDraft material = folder.define(
      "map_Kd -s 2 3 1 -o 0.5 -0.25 -clamp on grey map.png\nbump -bm 2 -imfchan g GREY MAP.png");
  const Texture& colors = folder.model.textures.at(material.kd.texture);
  const Texture& heights = folder.model.textures.at(material.bump.texture);
  CHECK(colors.transform.point({1, 1, 0}) == Vec3{2.5, 2.75, 0});
  CHECK(colors.wrap_v == Texture::Wrap::clamp);
  CHECK(colors.srgb);
  CHECK_FALSE(heights.srgb);
  CHECK(heights.channel == Texture::Channel::green);
  CHECK(heights.bitmap == colors.bitmap);
  CHECK(material.bump.value == Approx(2 * 0.005 * 4));
}

TEST_CASE("MTL: transparency is read as exporters mean it") {
  const auto [statements, passed] = GENERATE(table<std::string, float>({{"d 1\nTr 0", 0},
                                                                        {"Tr 0\nd 1", 0},
                                                                        {"d 1\nTr 1", 0},
                                                                        {"Tr 1", 0},
                                                                        {"illum 4\nTf 1 1 1\nNi 1.5", 0},
                                                                        {"d 0.25", 0.75F},
                                                                        {"Tr 0.75", 0.75F},
                                                                        {"d 0.25\nTr 0.25", 0.75F},
                                                                        {"d -halo 0.5", 0.5F}}));
  INFO(statements);
  MtlFolder folder;
  const MaterialDraft material = folder.define("Kd 1 1 1\n" + statements);
  CHECK(material.kt.value == Color::all(passed));
  CHECK(material.kd.value == Color::all(1 - passed));
  CHECK(material.thin == (passed > 0));
}

TEST_CASE("MTL: d 0 hides a material, but not a whole model") {
  MtlFolder folder;
  const MaterialDraft alone = folder.define("Kd 1 1 1\nd 0\nillum 9");
  CHECK((alone.alpha.value == 1 && alone.kt.value == Color{} && alone.kd.value == Color::all(1)));
  const Model model = folder.read("a.obj", mapped_corners + mapped_face + "usemtl m\n" + mapped_face);
  CHECK(material_of(model, 1).alpha.value == 0);
}

TEST_CASE("MTL: Blender's statements give back its physical material") {
  MtlFolder folder;
  const std::string recent = "# Blender 4.1.0 MTL File: 'a.blend'\n", older = "# Blender MTL File: 'None'\n";
  const std::string metal = "Ka 0.25 0.25 0.25\nKs 0.5 0.5 0.5\nd 0.5\nillum 6\n";
  for (const MaterialDraft& material :
       {folder.define(metal + "Ns 640\nNi 1.5", recent), folder.define(metal + "Ns 576\nNi 1.45", older),
        folder.define(metal + "Ns 640\nNi 1.45")}) {
    CHECK(material.metallic.value == 0.25F);
    CHECK(material.roughness.value == Approx(0.2));
    CHECK(material.opacity.value == 0.5F);
    CHECK(material.kt.value == Color{});
  }
  CHECK(folder.define("Ka 1 1 1\nNi 1.5\nillum 2", recent).metallic.value == 0);
  const MaterialDraft mapped = folder.define(
      "Kd 0.8\nNi 1.5\nmap_Kd grey map.png\nmap_Ns grey map.png\nmap_refl grey map.png", recent);
  CHECK(mapped.kd.value == Color::all(1));
  CHECK((mapped.roughness.texture != no_texture && mapped.metallic.texture != no_texture));
  // Before 2.80, its materials were Phong's.
  CHECK(folder.define("Ns 96.078431\nKs 0.5\nNi 1\nillum 3", older).km.value == Color::all(0.5F));
}

TEST_CASE("MTL: illumination models and colours") {
  MtlFolder folder;
  const MaterialDraft plastic = folder.define("Ka 1 1 1\nKd 0.5 0 0\nKs 0.25\nKe 0 2 0\nNs 90\nillum 2");
  CHECK(plastic.ka.value_or(plastic.kd).value == Color{0.5F, 0, 0});
  CHECK(plastic.ks.value == Color::all(0.25F));
  CHECK(plastic.ke.value == Color{0, 2, 0});
  CHECK(plastic.km.value == Color{});
  CHECK(plastic.phong_exponent.value == 90);
  CHECK(folder.define("Ks 1 1 1\nillum 1").ks.value == Color{});
  CHECK(folder.define("Ks 1 1 1\nNs 0").ks.value == Color{});
  CHECK(folder.define("Ks 0.75\nNs 500\nillum 3").km.value == Color::all(0.75F));
  CHECK(folder.define("Kd 0 0 0\nmap_Kd grey map.png").kd.value == Color::all(1));
  const MaterialDraft glass = folder.define("Tf 1 0.5 1\nNi 1.25\nillum 7");
  CHECK(glass.kt.value == Color{1, 0.5F, 1});
  CHECK(glass.ior.value == 1.25F);
  CHECK((glass.fresnel && !glass.thin));
  const MaterialDraft metal = folder.define("Pm 1\nPr 0.25");
  CHECK(metal.model == ReflectionModel::ggx);
  CHECK(metal.metallic.value == 1);
  CHECK(metal.roughness.value == 0.25F);
}

TEST_CASE("MTL: what a map holds decides how it is used") {
  MtlFolder folder;
  folder.write("normals.png", png_of({{0.5F, 0.5F, 1, 1}}));
  folder.write("leaf.png", png_of({{0, 1, 0, 1}, {0, 1, 0, 0}}));
  const MaterialDraft bumped = folder.define("map_Bump -bm 0.5 normals.png");
  CHECK(bumped.bump.texture == no_texture);
  CHECK(bumped.normal_map.texture == 0);
  CHECK(bumped.normal_map.value == 0.5F);
  const auto alpha_channel = [&](const std::string& statements) {
    const MaterialDraft material = folder.define(statements);
    return folder.model.textures.at(std::max(material.alpha.texture, material.opacity.texture)).channel;
  };
  CHECK(alpha_channel("map_d leaf.png") == Texture::Channel::alpha);
  CHECK(alpha_channel("map_d grey map.png") == Texture::Channel::rgb);
  CHECK(folder.define("map_Kd grey map.png\nmap_d grey map.png").alpha.texture == no_texture);
  const MaterialDraft raised = folder.define("disp -mm 0.25 2 grey map.png");
  CHECK(raised.subdivisions > 0);
  CHECK(raised.displacement.value == 1);
  CHECK(folder.model.textures.at(raised.displacement.texture).high == Color::all(2.25F));
}

TEST_CASE("MTL: what is missing gives one warning and a plain material") {
  MtlFolder folder;
  SECTION("a library") {
    const Model model = folder.read("b.obj", "mtllib gone.mtl\nusemtl m\n" + mapped_corners + mapped_face);
    CHECK(material_of(model).kd.value == Color::all(0.6F));
    CHECK_THAT(folder.warnings, contains("b.obj:1:8: cannot find the material library \"gone.mtl\""));
  }
  SECTION("a material") {
    folder.define("");
    folder.read("b.obj", "mtllib a.mtl\nusemtl other\n" + mapped_corners + mapped_face);
    CHECK_THAT(folder.warnings, contains("b.obj:2:8: no library defines the material \"other\""));
  }
  SECTION("a texture") {
    const MaterialDraft material =
        folder.define("Kd 0.5\nmap_Kd gone.png\nmap_Ks gone.png\nnewmtl unused\nmap_Kd lost.png");
    CHECK(material.kd.texture == no_texture);
    CHECK(material.kd.value == Color::all(0.5F));
    CHECK_THAT(folder.warnings, contains("a.mtl:3:8: cannot find the texture \"gone.png\""));
  }
  SECTION("a decoder") {
    folder.write("a.dds", "DDS |");
    CHECK(folder.define("map_Kd a.dds").kd.texture == no_texture);
    CHECK_THAT(folder.warnings, contains("a.dds: cannot read DDS images"));
  }
  SECTION("a number") {
    CHECK(folder.define("Kd spectral a.rfl").kd.value == Color::all(0.6F));
    CHECK_THAT(folder.warnings, contains("a.mtl:2:4: expected a number"));
  }
  CHECK(std::count(folder.warnings.begin(), folder.warnings.end(), '\n') == 1);
}

TEST_CASE("MTL: a damaged or absurd image is an error") {
  MtlFolder folder;
  folder.write("cut.png", png_of({{1, 0, 0, 1}}).substr(0, 40));
  folder.write("vast.ppm", "P6 2000000 2000000 255 abc");
  CHECK_THROWS_WITH(folder.define("map_Kd cut.png"), contains("cut.png"));
  CHECK_THROWS_WITH(folder.define("map_Kd vast.ppm"), contains("vast.ppm") && contains("2000000"));
}

}  // namespace glint::testing
