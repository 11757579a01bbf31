#include "image/bitmap.hpp"
#include "models/gltf_scenes.hpp"

namespace glint::testing {
namespace {

/// The square with one material, and an embedded image as texture 0.
struct GltfMaterialFile : GltfFile {
  explicit GltfMaterialFile(const std::string& image = png_of({{1, 0, 0, 1}})) {
    members["images"] = fmt::format(R"([{{"bufferView":{},"mimeType":"image/png"}}])", add_view(image));
    members["textures"] = R"([{"source":0}])";
    set_primitives(R"({"attributes":{"POSITION":0},"indices":1,"material":0})");
  }

  MaterialDraft define(const std::string& keys) {
    members["materials"] = "[{" + keys + "}]";
    model = load();
    return material_of(model);
  }
  const Texture& texture(int index) const { return model.textures.at(index); }

  Model model;
};

const std::string gltf_colors = R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0}})";

}  // namespace

TEST_CASE("glTF: metallic-roughness and its maps") {
  GltfMaterialFile file;
  const MaterialDraft material = file.define(R"(
      "pbrMetallicRoughness":{"baseColorFactor":[0.5,0.25,1,0.1],"roughnessFactor":0.75,"baseColorTexture":{"index":0},
                              "metallicRoughnessTexture":{"index":0}},
      "normalTexture":{"index":0,"scale":2},"emissiveFactor":[1,0,0],"emissiveTexture":{"index":0},
      "extensions":{"KHR_materials_emissive_strength":{"emissiveStrength":5}})");
  CHECK(material.model == ReflectionModel::ggx);
  CHECK(material.kd.value == Color{0.5F, 0.25F, 1});
  CHECK(close_to(material.ks.value, Vec3::all(0.04)));
  CHECK(material.ke.value == Color{5, 0, 0});
  CHECK(material.kt.value == Color{});  // Alpha counts only in the other modes.
  CHECK(material.metallic.value == 1);
  CHECK(material.roughness.value == 0.75F);
  CHECK(material.normal_map.value == 2);
  CHECK(file.texture(material.roughness.texture).channel == Texture::Channel::green);
  CHECK(file.texture(material.metallic.texture).channel == Texture::Channel::blue);
  for (const int colors : {material.kd.texture, material.ke.texture}) CHECK(file.texture(colors).srgb);
  for (const int data : {material.metallic.texture, material.normal_map.texture})
    CHECK_FALSE(file.texture(data).srgb);
  for (const Texture& texture : file.model.textures) CHECK(texture.bitmap == file.texture(0).bitmap);
}

TEST_CASE("glTF: samplers and texture transforms") {
  GltfMaterialFile file;
  file.members["samplers"] = R"([{"magFilter":9728,"wrapS":33071,"wrapT":33648}])";
  file.members["textures"] = R"([{"source":0,"sampler":0}])";
  file.define(R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0,"extensions":{"KHR_texture_transform":
      {"offset":[0,1],"rotation":1.57079632679,"scale":[0.5,0.5]}}}})");
  CHECK(file.texture(0).filter == Texture::Filter::nearest);
  CHECK(file.texture(0).wrap_u == Texture::Wrap::clamp);
  CHECK(file.texture(0).wrap_v == Texture::Wrap::mirror);
  // The extension's own example, which shows the lower left quarter of the image, turned.
  CHECK(close_to(file.texture(0).transform.point({0, 1, 0}), {0, 0, 0}));
  CHECK(close_to(file.texture(0).transform.point({1, 0, 0}), {0.5, 0.5, 0}));
}

TEST_CASE("glTF: alpha modes") {
  GltfMaterialFile leaf(png_of({{0, 1, 0, 1}, {0, 1, 0, 0}}));
  const MaterialDraft masked = leaf.define(gltf_colors + R"(,"alphaMode":"MASK","alphaCutoff":0.25)");
  CHECK(masked.alpha_cutoff == 0.25F);
  CHECK(leaf.texture(masked.alpha.texture).channel == Texture::Channel::alpha);
  const MaterialDraft outlined = leaf.define(gltf_colors + R"(,"alphaMode":"BLEND")");
  CHECK(leaf.texture(outlined.opacity.texture).channel == Texture::Channel::alpha);

  const MaterialDraft veil =
      leaf.define(R"("pbrMetallicRoughness":{"baseColorFactor":[1,1,1,0.25]},"alphaMode":"BLEND")");
  CHECK(veil.opacity.value == 0.25F);

  GltfMaterialFile smoke(png_of({{1, 1, 1, 0.2F}}));
  const MaterialDraft graded = smoke.define(gltf_colors + R"(,"alphaMode":"BLEND")");
  CHECK(smoke.texture(graded.opacity.texture).channel == Texture::Channel::alpha);
}

TEST_CASE("glTF: glass, unlit and specular-glossiness materials") {
  GltfMaterialFile file;
  const std::string clear =
      R"("pbrMetallicRoughness":{"metallicFactor":0,"roughnessFactor":0},"extensions":{"KHR_materials_transmission":{"transmissionFactor":1})";
  CHECK(file.define(clear + "}").thin);
  const MaterialDraft glass = file.define(clear + R"(,"KHR_materials_ior":{"ior":2},
      "KHR_materials_volume":{"thicknessFactor":1,"attenuationDistance":2,"attenuationColor":[1,0.25,1]}})");
  CHECK((glass.fresnel && !glass.thin));
  CHECK(glass.transmission.value == 1);
  CHECK(close_to(glass.ks.value, Vec3::all(1.0 / 9)));
  CHECK(close_to(glass.absorption, {0, std::log(2), 0}));

  const MaterialDraft unlit = file.define(gltf_colors + R"(,"extensions":{"KHR_materials_unlit":{}})");
  CHECK((unlit.unlit && unlit.kd.texture != no_texture));
  CHECK(file.define(R"("extensions":{"KHR_materials_ior":{"ior":0}})").ks.value == Color::all(1));

  const MaterialDraft glossy = file.define(
      R"("extensions":{"KHR_materials_pbrSpecularGlossiness":{"diffuseTexture":{"index":0},"glossinessFactor":0.75}})");
  CHECK(glossy.kd.texture != no_texture);
  CHECK(glossy.roughness.value == 0.25F);
  CHECK(glossy.metallic.value == 0);
}

TEST_CASE("glTF: iridescence, anisotropy, diffuse transmission and dispersion") {
  GltfMaterialFile file;
  const MaterialDraft film =
      file.define(R"("extensions":{"KHR_materials_iridescence":{"iridescenceFactor":0.5,
      "iridescenceTexture":{"index":0},"iridescenceThicknessMinimum":200,"iridescenceThicknessTexture":{"index":0}}})");
  CHECK((film.iridescence.value == 0.5F && film.iridescence_ior == 1.3F));
  CHECK(file.texture(film.iridescence.texture).channel == Texture::Channel::red);
  const Texture& thickness = file.texture(film.iridescence_thickness.texture);
  CHECK(thickness.channel == Texture::Channel::green);
  CHECK(thickness.low * film.iridescence_thickness.value == Color::all(200));
  CHECK(thickness.high * film.iridescence_thickness.value == Color::all(400));

  const MaterialDraft brushed =
      file.define(R"("extensions":{"KHR_materials_anisotropy":{"anisotropyStrength":0.5,
      "anisotropyRotation":1.5707963,"anisotropyTexture":{"index":0}}})");
  CHECK(brushed.roughness_anisotropy.value == 0.5F);
  CHECK(brushed.anisotropy_rotation.value == Approx(90));
  CHECK_FALSE(file.texture(brushed.anisotropy_map.texture).srgb);

  const MaterialDraft leaf = file.define(R"("extensions":{"KHR_materials_diffuse_transmission":{
      "diffuseTransmissionFactor":0.25,"diffuseTransmissionTexture":{"index":0},"diffuseTransmissionColorTexture":{"index":0}}})");
  CHECK(file.texture(leaf.diffuse_transmission.texture).channel == Texture::Channel::alpha);
  const Textured<Color> through = leaf.diffuse_transmission_color.value_or(Textured<Color>());
  CHECK((through.value == Color::all(1) && file.texture(through.texture).srgb));

  const std::string gem = R"("pbrMetallicRoughness":{"metallicFactor":0},"extensions":{
      "KHR_materials_transmission":{"transmissionFactor":1},"KHR_materials_dispersion":{"dispersion":0.625})";
  CHECK(file.define(gem + R"(,"KHR_materials_volume":{"thicknessFactor":1}})").abbe == 32);
  CHECK(file.define(gem + "}").abbe == 0);
}

TEST_CASE(
    "glTF: a DDS texture gives way to its plain source, or else to a plain colour unless it is required") {
  GltfMaterialFile file;
  file.members["images"].insert(file.members["images"].size() - 1,
                                R"(,{"uri":"data:image/vnd-ms.dds;base64,RERTIA=="})");
  file.members["textures"] = R"([{"source":0,"extensions":{"MSFT_texture_dds":{"source":1}}}])";
  CHECK(file.define(gltf_colors).kd.texture == 0);
  CHECK(file.warnings.empty());
  file.members["textures"] = R"([{"extensions":{"MSFT_texture_dds":{"source":1}}}])";
  const MaterialDraft plain =
      file.define(gltf_colors + R"(,"emissiveFactor":[1,1,1],"emissiveTexture":{"index":0})");
  CHECK(plain.kd.texture == no_texture);
  CHECK(plain.ke.value == Color{});
  CHECK_THAT(file.warnings, contains("a.glb: /textures/0: cannot read DDS images; using a plain colour"));
  file.members["extensionsRequired"] = R"(["MSFT_texture_dds"])";
  CHECK_THROWS_WITH(file.load(),
                    contains("a.glb: /textures/0: cannot read DDS images, which the file requires"));
}

#ifdef GLINT_HAS_WEBP
TEST_CASE("glTF: a WebP texture comes before its plain source") {
  GltfMaterialFile file;
  file.members["images"].insert(
      file.members["images"].size() - 1,
      R"(,{"uri":"data:image/webp;base64,UklGRhwAAABXRUJQVlA4TA8AAAAvAAAAAAcQ0f/+ByKi/wEA"})");
  file.members["textures"] = R"([{"source":0,"extensions":{"EXT_texture_webp":{"source":1}}}])";
  const auto& bytes = file.texture(file.define(gltf_colors).kd.texture).bitmap->bytes;
  CHECK((bytes.at(0) == 0 && bytes.at(2) == 255));
}
#endif

TEST_CASE("glTF: a variant changes the materials that it names") {
  GltfScene file;
  file.members["materials"] = R"([{"name":"own"},{"name":"red"},{"name":"blue"}])";
  file.members["extensions"] =
      R"({"KHR_materials_variants":{"variants":[{"name":"Hot Red"},{"name":"cold"},{"name":"same"}]}})";
  file.set_primitives(
      R"({"attributes":{"POSITION":0},"indices":1,"material":0,"extensions":{"KHR_materials_variants":
      {"mappings":[{"material":2,"variants":[1]},{"material":1,"variants":[0]}]}}})");
  const auto material = [&](const std::vector<std::string>& overrides, std::size_t object = 0,
                            const char* json = "") {
    const SceneDescription scene = file.scene(overrides, json).description();
    return std::string(scene.materials.at(scene.objects.at(object).material).name());
  };
  CHECK(material({}) == "own");
  CHECK(material({"/variant=Hot Red"}) == "red");
  CHECK(material({"/variant=1"}) == "blue");
  CHECK(material({"/variant=same"}) == "own");
  CHECK_THROWS_WITH(material({"/variant=warm"}), contains(R"(no variant "warm"; choose from "Hot Red" (0))"));
  const char* pair =
      R"("objects":[{"type":"mesh","file":"a.glb"},{"type":"mesh","file":"a.glb","variant":"cold"}])";
  CHECK(material({"/variant=0"}, 0, pair) == "red");
  CHECK(material({"/variant=0"}, 1, pair) == "blue");
}

TEST_CASE("glTF: external, missing and damaged images") {
  GltfMaterialFile file;
  file.write("maps/red one.png", png_of({{1, 0, 0, 1}}));
  file.members["images"] = R"([{"uri":"maps/red%20one.png"}])";
  CHECK(file.define(gltf_colors).kd.texture == 0);
  CHECK(file.model.files.size() == 2);
  file.write("textures/blue one.png", png_of({{0, 0, 1, 1}}));
  file.members["images"] = R"([{"uri":"blue%20one.png"}])";
  CHECK(file.define(gltf_colors).kd.texture == 0);
  file.members["images"] = R"([{"uri":"gone.png"}])";
  CHECK(file.define(gltf_colors).kd.texture == no_texture);
  CHECK_THAT(file.warnings, contains("/images/0: cannot find the texture \"gone.png\""));
  CHECK_THROWS_WITH(GltfMaterialFile("P6 2000000 2000000 255 abc").define(gltf_colors),
                    contains("a.glb: /images/0"));
}

}  // namespace glint::testing
