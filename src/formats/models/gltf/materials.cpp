#include "formats/models/gltf/materials.hpp"

#include "formats/models/gltf/alpha_modes.hpp"
#include "formats/models/gltf/textures.hpp"

namespace glint {
namespace {

float gltf_share(double value) { return std::clamp(tamed(value), 0.0F, 1.0F); }

class GltfMaterialReader {
 public:
  GltfMaterialReader(const GltfDocument& document, int index, GltfTextures& textures, Model& model)
      : source_(document->materials[index]),
        place_(fmt::format("/materials/{}", index)),
        textures_(textures),
        model_(model) {}

  MaterialDraft read() {
    material_.name = source_.name.empty() ? place_ : source_.name;
    material_.model = ReflectionModel::ggx;
    if (source_.extensions.contains("KHR_materials_pbrSpecularGlossiness")) {
      read_specular_glossiness();
    } else {
      read_metallic_roughness();
    }
    if (source_.extensions.contains("KHR_materials_unlit")) {
      material_.model = ReflectionModel::lambert;
      material_.ks = {};
      material_.metallic = {};
      material_.metal_by_ks = false;
      material_.unlit = true;
    } else {
      read_emission();
      read_transmission();
      material_.normal_map = {tamed(source_.normalTexture.scale),
                              texture(GltfTextureUse::of(source_.normalTexture), false)};
      read_occlusion();
      read_clearcoat();
      read_sheen();
    }
    // The specification leaves a volume's inner side to be seen from within, whatever the material says.
    material_.single_sided = !source_.doubleSided && (material_.transmission.value == 0 || material_.thin);
    return material_;
  }

  /// The factor of the base colour's alpha.
  float opacity() const { return opacity_; }
  GltfMaterialNeeds needs() const {
    return {
        uv_sets_.empty() ? std::vector{0} : uv_sets_,
        material_.normal_map.texture != no_texture || material_.clearcoat_normal_map.texture != no_texture};
  }

 private:
  const tinygltf::Value& value(const std::string& extension, const std::string& key) const {
    return gltf_member(gltf_extension(source_.extensions, "KHR_materials_" + extension), key);
  }
  Color color(const std::string& extension, const std::string& key) const {
    return tamed_color(gltf_vector(gltf_numbers(value(extension, key)), Vec3::all(1)));
  }

  float share(const std::string& extension, const std::string& key, double fallback) const {
    return gltf_share(gltf_number(value(extension, key), fallback));
  }
  GltfTextureUse use(const std::string& extension, const std::string& key) const {
    return GltfTextureUse::of(value(extension, key));
  }

  int texture(const GltfTextureUse& use, bool srgb, Texture::Channel channel = Texture::Channel::rgb) {
    Texture result = textures_.read(use, place_);
    if (!result.bitmap) return no_texture;
    const auto known = std::ranges::find(uv_sets_, result.uv_set) - uv_sets_.begin();
    if (known == std::ssize(uv_sets_)) uv_sets_.push_back(result.uv_set);
    result.uv_set = static_cast<int>(known);
    result.srgb = srgb;
    result.channel = channel;
    return add_image_texture(model_, result);
  }

  void read_base_color(const std::vector<double>& factor, const GltfTextureUse& use) {
    material_.kd = {tamed_color(gltf_vector(factor, Vec3::all(1))), texture(use, true)};
    opacity_ = factor.size() > 3 ? gltf_share(factor[3]) : 1;
  }

  void read_metallic_roughness() {
    const tinygltf::PbrMetallicRoughness& pbr = source_.pbrMetallicRoughness;
    read_base_color(pbr.baseColorFactor, GltfTextureUse::of(pbr.baseColorTexture));
    const GltfTextureUse packed = GltfTextureUse::of(pbr.metallicRoughnessTexture);
    material_.roughness = {gltf_share(pbr.roughnessFactor), texture(packed, false, Texture::Channel::green)};
    material_.metallic = {gltf_share(pbr.metallicFactor)};
    if (material_.roughness.texture != no_texture) {
      material_.metallic.texture = texture(packed, false, Texture::Channel::blue);
    } else if (packed.index != -1) {
      material_.metallic.value = 0;  // Without their map, the factors of 1 would make everything metal.
    }
    const float ior = tamed(gltf_number(value("ior", "ior"), 1.5));
    material_.ior.value = ior >= 1 ? std::min(ior, 10.0F) : 1.5F;
    // An index of 0 stands for an infinite one.
    const float amplitude = ior == 0 ? 1 : (material_.ior.value - 1) / (material_.ior.value + 1);
    material_.ks.value =
        min(color("specular", "specularColorFactor") * (amplitude * amplitude), Color::all(1)) *
        share("specular", "specularFactor", 1);
    material_.ks.texture = texture(use("specular", "specularColorTexture"), true);
    if (material_.ks.texture == no_texture)
      material_.ks.texture = texture(use("specular", "specularTexture"), false, Texture::Channel::alpha);
  }

  void read_specular_glossiness() {
    const std::string name = "pbrSpecularGlossiness";
    read_base_color(gltf_numbers(value(name, "diffuseFactor")), use(name, "diffuseTexture"));
    const GltfTextureUse packed = use(name, "specularGlossinessTexture");
    const float smoothest = 1 - share(name, "glossinessFactor", 1);
    material_.ks = {color(name, "specularFactor"), texture(packed, true)};
    material_.roughness = {smoothest};
    material_.metal_by_ks = true;
    if (material_.ks.texture == no_texture) {
      if (packed.index == -1) return;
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
    const double strength = gltf_number(value("emissive_strength", "emissiveStrength"), 1);
    material_.ke.value = tamed_color(gltf_vector(source_.emissiveFactor, {}) * strength);
    if (material_.ke.value == Color{} || source_.emissiveTexture.index == -1) return;
    material_.ke.texture = texture(GltfTextureUse::of(source_.emissiveTexture), true);
    // Without its map, which is mostly black, the whole surface would glow.
    if (material_.ke.texture == no_texture) material_.ke.value = {};
  }

  void read_occlusion() {
    material_.occlusion.texture =
        texture(GltfTextureUse::of(source_.occlusionTexture), false, Texture::Channel::red);
    if (material_.occlusion.texture != no_texture)
      model_.textures.back().low = Color::all(1 - gltf_share(source_.occlusionTexture.strength));
  }

  void read_clearcoat() {
    const std::string name = "clearcoat";
    if (share(name, "clearcoatFactor", 0) == 0) return;
    material_.clearcoat = {share(name, "clearcoatFactor", 0),
                           texture(use(name, "clearcoatTexture"), false, Texture::Channel::red)};
    material_.clearcoat_roughness = {
        share(name, "clearcoatRoughnessFactor", 0),
        texture(use(name, "clearcoatRoughnessTexture"), false, Texture::Channel::green)};
    material_.clearcoat_normal_map = {
        tamed(gltf_number(gltf_member(value(name, "clearcoatNormalTexture"), "scale"), 1)),
        texture(use(name, "clearcoatNormalTexture"), false)};
  }

  void read_sheen() {
    const Color tint = tamed_color(gltf_vector(gltf_numbers(value("sheen", "sheenColorFactor")), {}));
    if (tint == Color{}) return;
    material_.sheen = {min(tint, Color::all(1)), texture(use("sheen", "sheenColorTexture"), true)};
    material_.sheen_roughness = {
        share("sheen", "sheenRoughnessFactor", 0),
        texture(use("sheen", "sheenRoughnessTexture"), false, Texture::Channel::alpha)};
  }

  void read_transmission() {
    const float clear = share("transmission", "transmissionFactor", 0);
    if (clear == 0 || (material_.metallic.value == 1 && material_.metallic.texture == no_texture)) return;
    material_.transmission = {
        clear, texture(use("transmission", "transmissionTexture"), false, Texture::Channel::red)};
    material_.fresnel = true;
    material_.blur = material_.roughness;
    material_.thin = gltf_number(value("volume", "thicknessFactor"), 0) <= 0;
    const double distance = gltf_number(value("volume", "attenuationDistance"), 0);
    if (material_.thin || distance <= 0) return;
    const Color remaining = color("volume", "attenuationColor");
    for (int channel = 0; channel < 3; ++channel) {
      material_.absorption[channel] =
          tamed(-std::log(std::clamp<double>(remaining[channel], 1e-6, 1)) / distance);
    }
  }

  const tinygltf::Material& source_;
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
  for (const tinygltf::Mesh& mesh : document->meshes) {
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      const auto colors = primitive.attributes.find("COLOR_0");
      if (colors == primitive.attributes.end()) continue;
      const bool has_alpha = colors->second >= 0 && colors->second < std::ssize(document->accessors) &&
                             document->accessors[colors->second].type == TINYGLTF_TYPE_VEC4;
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
  for (int i = 0; i < std::ssize(document->materials); ++i) {
    GltfMaterialReader reader(document, i, textures, model);
    drafts.push_back(reader.read());
    needs.push_back(reader.needs());
    opacities.push_back(reader.opacity());
  }
  textures.decode(model);

  std::map<int, int> color_components = gltf_color_components(document);
  for (int i = 0; i < std::ssize(opacities); ++i) {
    const tinygltf::Material& source = document->materials[i];
    const GltfAlpha alpha{opacities[i], color_components[i] == 4};
    if (source.alphaMode == "MASK") mask_by_alpha(model, drafts[i], alpha, tamed(source.alphaCutoff));
    if (source.alphaMode == "BLEND") blend_by_alpha(model, drafts[i], alpha);
    needs[i].alphas = drafts[i].vertex_alpha != VertexAlpha::ignored;
    model.materials.emplace_back(drafts[i]);
  }
  // The specification's default, a rough white metal, shows little of a shape.
  model.materials.emplace_back(plain_material(color_components[-1] > 0));
  return needs;
}

}  // namespace glint
