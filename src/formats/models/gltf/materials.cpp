#include "formats/models/gltf/materials.hpp"

#include "formats/models/gltf/alpha_modes.hpp"
#include "formats/models/gltf/textures.hpp"

namespace glint {
namespace {

float gltf_share(double value) { return std::clamp(tamed(value), 0.0F, 1.0F); }

/// The list, or nothing if it holds something else.
GltfValue all_numbers(GltfValue list) { return list.numbers().size() == list.size() ? list : GltfValue(); }

class GltfMaterialReader {
 public:
  GltfMaterialReader(const GltfDocument& document, int index, GltfTextures& textures, Model& model)
      : file_(document.file()),
        source_(document.item(document["materials"], index, "material", "/materials")),
        place_(fmt::format("/materials/{}", index)),
        textures_(textures),
        model_(model) {}

  MaterialDraft read() {
    material_.name = source_["name"].text();
    if (material_.name.empty()) material_.name = place_;
    material_.model = ReflectionModel::ggx;
    if (source_.extension("KHR_materials_pbrSpecularGlossiness").is_object()) {
      read_specular_glossiness();
    } else {
      read_metallic_roughness();
    }
    if (source_.extension("KHR_materials_unlit").is_object()) {
      material_.model = ReflectionModel::lambert;
      material_.ks = {};
      material_.metallic = {};
      material_.metal_by_ks = false;
      static_cast<part::Substance&>(material_) = {};
      material_.unlit = true;
    } else {
      material_.fresnel = true;
      read_emission();
      read_transmission();
      material_.normal_map = {tamed(source_["normalTexture"]["scale"].number(1)),
                              texture(source_["normalTexture"], false)};
      read_occlusion();
      read_clearcoat();
      read_sheen();
      read_iridescence();
      read_anisotropy();
      read_diffuse_transmission();
    }
    // The specification leaves a volume's inner side to be seen from within, whatever the material says.
    material_.single_sided =
        !source_["doubleSided"].flag() && (material_.transmission.value == 0 || material_.thin);
    return material_;
  }

  /// The factor of the base colour's alpha.
  float opacity() const { return opacity_; }
  GltfMaterialNeeds needs() const {
    return {uv_sets_.empty() ? std::vector{0} : uv_sets_,
            material_.normal_map.texture != no_texture ||
                material_.clearcoat_normal_map.texture != no_texture ||
                material_.roughness_anisotropy.value > 0};
  }

 private:
  GltfValue value(const std::string& extension, const std::string& key) const {
    return source_.extension("KHR_materials_" + extension)[key];
  }
  Color color(const std::string& extension, const std::string& key) const {
    return tamed_color(value(extension, key).vector(Vec3::all(1)));
  }

  float share(const std::string& extension, const std::string& key, double fallback) const {
    return gltf_share(value(extension, key).number(fallback));
  }

  int texture(GltfValue use, bool srgb, Texture::Channel channel = Texture::Channel::rgb) {
    Texture result = textures_.read(use, place_);
    if (!result.bitmap) return no_texture;
    const auto known = std::ranges::find(uv_sets_, result.uv_set) - uv_sets_.begin();
    if (known == std::ssize(uv_sets_)) uv_sets_.push_back(result.uv_set);
    result.uv_set = static_cast<int>(known);
    result.srgb = srgb;
    result.channel = channel;
    return add_image_texture(model_, result);
  }

  void read_base_color(GltfValue factor, GltfValue use) {
    material_.kd = {tamed_color(factor.vector(Vec3::all(1))), texture(use, true)};
    opacity_ = gltf_share(factor.at(3).number(1));
  }

  void read_metallic_roughness() {
    GltfValue pbr = source_["pbrMetallicRoughness"];
    const GltfValue factor = all_numbers(pbr["baseColorFactor"]);
    if (factor.size() != 0 && factor.size() != 4) {
      file_.warn(fmt::format("{}: {}: \"baseColorFactor\" needs 4 numbers; ignoring \"pbrMetallicRoughness\"",
                             file_.name(), place_));
      pbr = {};
    }
    read_base_color(factor.size() == 4 ? factor : GltfValue(), pbr["baseColorTexture"]);
    const GltfValue packed = pbr["metallicRoughnessTexture"];
    material_.roughness = {gltf_share(pbr["roughnessFactor"].number(1)),
                           texture(packed, false, Texture::Channel::green)};
    material_.metallic = {gltf_share(pbr["metallicFactor"].number(1))};
    if (material_.roughness.texture != no_texture) {
      material_.metallic.texture = texture(packed, false, Texture::Channel::blue);
    } else if (packed["index"].index() != -1) {
      material_.metallic.value = 0;  // Without their map, the factors of 1 would make everything metal.
    }
    const float ior = tamed(value("ior", "ior").number(1.5));
    material_.ior.value = ior >= 1 ? std::min(ior, 10.0F) : 1.5F;
    // An index of 0 stands for an infinite one.
    const float amplitude = ior == 0 ? 1 : (material_.ior.value - 1) / (material_.ior.value + 1);
    read_specular(amplitude * amplitude);
  }

  /// `plain` is what the index alone reflects head-on.
  void read_specular(float plain) {
    const std::string name = "specular";
    const Textured<Color> head_on{min(color(name, "specularColorFactor") * plain, Color::all(1)),
                                  texture(value(name, "specularColorTexture"), true)};
    material_.grazing = {share(name, "specularFactor", 1),
                         texture(value(name, "specularTexture"), false, Texture::Channel::alpha)};
    const auto [strength, strength_map] = material_.grazing;
    // The facets of glass have to know that they are tinted, and `ks` has room for one texture.
    const bool tinted_glass =
        share("transmission", "transmissionFactor", 0) > 0 && head_on != Textured<Color>{Color::all(plain)};
    if (tinted_glass || (head_on.texture != no_texture && strength_map != no_texture)) {
      material_.ks = {Color::all(plain * strength), strength_map};
      material_.ks_tint = {head_on.value / std::max(plain, 1e-9F), head_on.texture};
    } else {
      material_.ks = {head_on.value * strength, strength_map == no_texture ? head_on.texture : strength_map};
    }
  }

  void read_specular_glossiness() {
    const std::string name = "pbrSpecularGlossiness";
    read_base_color(value(name, "diffuseFactor"), value(name, "diffuseTexture"));
    const GltfValue packed = value(name, "specularGlossinessTexture");
    const float smoothest = 1 - share(name, "glossinessFactor", 1);
    material_.ks = {color(name, "specularFactor"), texture(packed, true)};
    material_.roughness = {smoothest};
    material_.metal_by_ks = true;
    if (material_.ks.texture == no_texture) {
      if (packed["index"].index() == -1) return;
      // Without their map, the factors of 1 would make everything a mirror.
      material_.ks.value = material_.ks.value * 0.04F;
      material_.roughness.value = std::max(smoothest, 0.5F);
      return;
    }
    material_.roughness = {1, texture(packed, false, Texture::Channel::alpha)};
    model_.textures.back().low = Color::all(1);
    model_.textures.back().high = Color::all(smoothest);
  }

  void read_emission() {
    const double strength = value("emissive_strength", "emissiveStrength").number(1);
    material_.ke.value = tamed_color(all_numbers(source_["emissiveFactor"]).vector({}) * strength);
    if (material_.ke.value == Color{} || source_["emissiveTexture"]["index"].index() == -1) return;
    material_.ke.texture = texture(source_["emissiveTexture"], true);
    // Without its map, which is mostly black, the whole surface would glow.
    if (material_.ke.texture == no_texture) material_.ke.value = {};
  }

  void read_occlusion() {
    material_.occlusion.texture = texture(source_["occlusionTexture"], false, Texture::Channel::red);
    if (material_.occlusion.texture != no_texture)
      model_.textures.back().low =
          Color::all(1 - gltf_share(source_["occlusionTexture"]["strength"].number(1)));
  }

  void read_clearcoat() {
    const std::string name = "clearcoat";
    if (share(name, "clearcoatFactor", 0) == 0) return;
    material_.clearcoat = {share(name, "clearcoatFactor", 0),
                           texture(value(name, "clearcoatTexture"), false, Texture::Channel::red)};
    material_.clearcoat_roughness = {
        share(name, "clearcoatRoughnessFactor", 0),
        texture(value(name, "clearcoatRoughnessTexture"), false, Texture::Channel::green)};
    material_.clearcoat_normal_map = {tamed(value(name, "clearcoatNormalTexture")["scale"].number(1)),
                                      texture(value(name, "clearcoatNormalTexture"), false)};
  }

  void read_sheen() {
    const Color tint = tamed_color(value("sheen", "sheenColorFactor").vector({}));
    if (tint == Color{}) return;
    material_.sheen = {min(tint, Color::all(1)), texture(value("sheen", "sheenColorTexture"), true)};
    material_.sheen_roughness = {
        share("sheen", "sheenRoughnessFactor", 0),
        texture(value("sheen", "sheenRoughnessTexture"), false, Texture::Channel::alpha)};
  }

  void read_iridescence() {
    const std::string name = "iridescence";
    if (share(name, "iridescenceFactor", 0) == 0) return;
    material_.iridescence = {share(name, "iridescenceFactor", 0),
                             texture(value(name, "iridescenceTexture"), false, Texture::Channel::red)};
    material_.iridescence_ior = std::clamp(tamed(value(name, "iridescenceIor").number(1.3)), 1.0F, 10.0F);
    const auto nanometres = [&](const std::string& key, double fallback) {
      return std::clamp(tamed(value(name, key).number(fallback)), 0.0F, 1e5F);
    };
    const float thickest = nanometres("iridescenceThicknessMaximum", 400);
    const int map = texture(value(name, "iridescenceThicknessTexture"), false, Texture::Channel::green);
    material_.iridescence_thickness = {map == no_texture ? thickest : 1, map};
    if (map == no_texture) return;
    model_.textures.back().low = Color::all(nanometres("iridescenceThicknessMinimum", 100));
    model_.textures.back().high = Color::all(thickest);
  }

  void read_anisotropy() {
    const std::string name = "anisotropy";
    if (share(name, "anisotropyStrength", 0) == 0) return;
    material_.roughness_anisotropy = {share(name, "anisotropyStrength", 0)};
    const double angle = tamed(value(name, "anisotropyRotation").number(0));
    material_.anisotropy_rotation = {static_cast<float>(std::remainder(angle * 180 / pi, 360))};
    material_.anisotropy_map.texture = texture(value(name, "anisotropyTexture"), false);
  }

  void read_diffuse_transmission() {
    const std::string name = "diffuse_transmission";
    if (share(name, "diffuseTransmissionFactor", 0) == 0) return;
    material_.diffuse_transmission = {
        share(name, "diffuseTransmissionFactor", 0),
        texture(value(name, "diffuseTransmissionTexture"), false, Texture::Channel::alpha)};
    material_.diffuse_transmission_color =
        Textured<Color>{color(name, "diffuseTransmissionColorFactor"),
                        texture(value(name, "diffuseTransmissionColorTexture"), true)};
  }

  void read_transmission() {
    const float clear = share("transmission", "transmissionFactor", 0);
    if (clear == 0 || (material_.metallic.value == 1 && material_.metallic.texture == no_texture)) return;
    material_.transmission = {
        clear, texture(value("transmission", "transmissionTexture"), false, Texture::Channel::red)};
    material_.blur = material_.roughness;
    material_.thin = value("volume", "thicknessFactor").number(0) <= 0;
    // Khronos's renderer and samples let a thin wall blur less below the default index, and not at all at 1.
    if (material_.thin) material_.blur.value *= std::sqrt(std::min(2 * (material_.ior.value - 1), 1.0F));
    // It is 20 over Abbe's number.
    if (const double spread = value("dispersion", "dispersion").number(0); spread > 0 && !material_.thin)
      material_.abbe = std::max(tamed(20 / spread), 1.0F);
    const double distance = value("volume", "attenuationDistance").number(0);
    if (material_.thin || distance <= 0) return;
    const Color remaining = color("volume", "attenuationColor");
    for (int channel = 0; channel < 3; ++channel) {
      material_.absorption[channel] =
          tamed(-std::log(std::clamp<double>(remaining[channel], 1e-6, 1)) / distance);
    }
  }

  const ModelFile& file_;
  GltfValue source_;
  std::string place_;
  GltfTextures& textures_;
  Model& model_;
  MaterialDraft material_;
  float opacity_ = 1;
  std::vector<int> uv_sets_;
};

/// The most components that the vertex colours have, for each material in use; -1 stands for none.
std::map<int, int> gltf_color_components(const GltfDocument& document) {
  std::map<int, int> components;
  for (const std::vector<GltfPrimitive>& mesh : document.meshes()) {
    for (const GltfPrimitive& primitive : mesh) {
      const auto colors = primitive.attributes.find("COLOR_0");
      if (colors == primitive.attributes.end()) continue;
      const bool has_alpha = gltf_components(document, colors->second) == 4;
      components[primitive.material] = std::max(components[primitive.material], has_alpha ? 4 : 3);
    }
  }
  return components;
}

}  // namespace

std::vector<GltfMaterialNeeds> add_gltf_materials(const GltfDocument& document, Model& model) {
  GltfTextures textures(document);
  std::vector<GltfMaterialNeeds> needs;
  std::vector<MaterialDraft> drafts;
  std::vector<float> opacities;
  for (int i = 0; i < std::ssize(document["materials"]); ++i) {
    GltfMaterialReader reader(document, i, textures, model);
    drafts.push_back(reader.read());
    needs.push_back(reader.needs());
    opacities.push_back(reader.opacity());
  }
  textures.decode(model);

  std::map<int, int> color_components = gltf_color_components(document);
  for (int i = 0; i < std::ssize(opacities); ++i) {
    const GltfValue source = document["materials"].at(i);
    const GltfAlpha alpha{opacities[i], color_components[i] == 4};
    if (source["alphaMode"].text() == "MASK")
      mask_by_alpha(model, drafts[i], alpha, tamed(source["alphaCutoff"].number(0.5)));
    if (source["alphaMode"].text() == "BLEND") blend_by_alpha(model, drafts[i], alpha);
    needs[i].alphas = drafts[i].vertex_alpha != VertexAlpha::ignored;
    model.materials.emplace_back(drafts[i]);
  }
  // The specification's default, a rough white metal, shows little of a shape.
  model.materials.emplace_back(plain_material(color_components[-1] > 0));
  return needs;
}

}  // namespace glint
