#include "formats/models/gltf/materials.hpp"

#include <charconv>

#include "formats/models/gltf/alpha_modes.hpp"
#include "formats/models/gltf/document.hpp"
#include "formats/models/model_images.hpp"

namespace glint {
namespace {

/// What tinygltf's several kinds of texture reference have in common.
struct GltfTextureUse {
  int index = -1;
  int uv_set = 0;
  tinygltf::Value transform;

  template <typename Info>
  static GltfTextureUse of(const Info& info) {
    return {info.index, info.texCoord, gltf_extension(info.extensions, "KHR_texture_transform")};
  }
  static GltfTextureUse of(const tinygltf::Value& info) {
    return {gltf_index(gltf_member(info, "index")), gltf_index(gltf_member(info, "texCoord"), 0),
            gltf_member(gltf_member(info, "extensions"), "KHR_texture_transform")};
  }
};

Transform gltf_texture_transform(const tinygltf::Value& extension) {
  if (!extension.IsObject()) return {};
  const auto pair = [&](const char* key, double fallback) {
    const Vec3 values = gltf_vector(gltf_numbers(gltf_member(extension, key)), Vec3::all(fallback));
    return Vec3{tamed(values.x()), tamed(values.y()), fallback};
  };
  // It works in glTF's coordinates, where v runs down: there, counter-clockwise is a negative angle.
  const Transform flip = Transform::translation({0, 1, 0}) * Transform::scaling({1, -1, 1});
  const double degrees = tamed(gltf_number(gltf_member(extension, "rotation"), 0)) * -180 / pi;
  return flip * Transform::translation(pair("offset", 0)) * Transform::rotation({0, 0, 1}, degrees) *
         Transform::scaling(pair("scale", 1)) * flip;
}

Texture::Wrap gltf_wrap(int mode) {
  if (mode == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) return Texture::Wrap::clamp;
  return mode == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Texture::Wrap::mirror : Texture::Wrap::repeat;
}

std::string percent_decoded(std::string_view uri) {
  std::string text;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned code = 0;
    const char* digits = uri.data() + i + 1;
    const bool escape = uri[i] == '%' && i + 2 < uri.size() &&
                        std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    text += escape ? static_cast<char>(code) : uri[i];
    if (escape) i += 2;
  }
  return text;
}

float gltf_share(double value) { return std::clamp(tamed(value), 0.0F, 1.0F); }

class GltfMaterialReader {
 public:
  GltfMaterialReader(const GltfDocument& document, int index, ModelImages& images, Model& model)
      : document_(document),
        source_(document->materials[index]),
        place_(fmt::format("/materials/{}", index)),
        images_(images),
        model_(model) {}

  Material read() {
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
      material_.unlit = true;
    } else {
      read_emission();
      read_transmission();
      material_.normal_map = {tamed(source_.normalTexture.scale),
                              texture(GltfTextureUse::of(source_.normalTexture), false)};
    }
    material_.ka = material_.kd;
    return material_;
  }

  /// The factor of the base colour's alpha.
  float opacity() const { return opacity_; }
  int uv_set() const { return uv_set_.value_or(0); }

 private:
  const tinygltf::Value& value(const std::string& extension, const std::string& key) const {
    return gltf_member(gltf_extension(source_.extensions, "KHR_materials_" + extension), key);
  }
  Color color(const std::string& extension, const std::string& key) const {
    return tamed_color(gltf_vector(gltf_numbers(value(extension, key)), Vec3::all(1)));
  }

  std::shared_ptr<const Bitmap> bitmap(int index, const std::string& referrer) {
    const tinygltf::Image& image = document_.item(document_->images, index, "image", referrer);
    const ModelFile& file = document_.file();
    const std::string place = fmt::format("/images/{}", index);
    const bool external = !image.uri.empty() && !image.uri.starts_with("data:");
    const std::string name = fmt::format("{}: {}", file.name(), external ? image.uri : place);
    if (image.bufferView != -1)
      return images_.from_bytes(name, document_.view_bytes(image.bufferView, place));
    if (!image.image.empty()) {
      return images_.from_bytes(name,
                                {reinterpret_cast<const char*>(image.image.data()), image.image.size()});
    }
    return images_.from_file(external ? percent_decoded(image.uri) : image.uri.substr(0, image.uri.find(',')),
                             file.path.parent_path(),
                             [&] { return fmt::format("{}: {}", file.name(), place); });
  }

  int texture(const GltfTextureUse& use, bool srgb, Texture::Channel channel = Texture::Channel::rgb) {
    if (use.index == -1) return no_texture;
    const tinygltf::Texture& source = document_.item(document_->textures, use.index, "texture", place_);
    const std::string place = fmt::format("/textures/{}", use.index);
    const int set = gltf_index(gltf_member(use.transform, "texCoord"), use.uv_set);
    if (source.source == -1 || set != uv_set_.value_or(set)) {
      const char* cause =
          source.source == -1 ? "it has no image" : "it needs a second set of texture coordinates";
      document_.file().warn(fmt::format("{}: {}: ignoring texture {}, as {}", document_.file().name(), place_,
                                        use.index, cause));
      return no_texture;
    }
    uv_set_ = set;
    Texture result;
    result.bitmap = bitmap(source.source, place);
    result.srgb = srgb;
    result.channel = channel;
    result.transform = gltf_texture_transform(use.transform);
    if (source.sampler != -1) {
      const tinygltf::Sampler& sampler =
          document_.item(document_->samplers, source.sampler, "sampler", place);
      result.wrap_u = gltf_wrap(sampler.wrapS);
      result.wrap_v = gltf_wrap(sampler.wrapT);
      if (sampler.minFilter == TINYGLTF_TEXTURE_FILTER_LINEAR) result.filter = Texture::Filter::bilinear;
      if (sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST) result.filter = Texture::Filter::nearest;
    }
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
        gltf_share(gltf_number(value("specular", "specularFactor"), 1));
    material_.ks.texture = texture(GltfTextureUse::of(value("specular", "specularColorTexture")), true);
  }

  void read_specular_glossiness() {
    const std::string name = "pbrSpecularGlossiness";
    read_base_color(gltf_numbers(value(name, "diffuseFactor")),
                    GltfTextureUse::of(value(name, "diffuseTexture")));
    const GltfTextureUse packed = GltfTextureUse::of(value(name, "specularGlossinessTexture"));
    const float smoothest = 1 - gltf_share(gltf_number(value(name, "glossinessFactor"), 1));
    material_.ks = {color(name, "specularFactor"), texture(packed, true)};
    material_.roughness = {smoothest};
    if (material_.ks.texture == no_texture) return;
    material_.roughness = {1, texture(packed, false, Texture::Channel::alpha)};
    model_.textures.back().low = Color::all(1);
    model_.textures.back().high = Color::all(smoothest);
  }

  void read_emission() {
    const double strength = gltf_number(value("emissive_strength", "emissiveStrength"), 1);
    material_.ke.value = tamed_color(gltf_vector(source_.emissiveFactor, {}) * strength);
    if (material_.ke.value != Color{})
      material_.ke.texture = texture(GltfTextureUse::of(source_.emissiveTexture), true);
  }

  void read_transmission() {
    const float share = gltf_share(gltf_number(value("transmission", "transmissionFactor"), 0));
    if (share == 0 || (material_.metallic.value == 1 && material_.metallic.texture == no_texture)) return;
    const GltfTextureUse mask = GltfTextureUse::of(value("transmission", "transmissionTexture"));
    material_.transmission = {share, texture(mask, false, Texture::Channel::red)};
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

  const GltfDocument& document_;
  const tinygltf::Material& source_;
  std::string place_;
  ModelImages& images_;
  Model& model_;
  Material material_;
  float opacity_ = 1;
  std::optional<int> uv_set_;  ///< A Mesh has one set: that of the first texture.
};

/// Whether a primitive has colours and no material.
bool has_bare_vertex_colors(const GltfDocument& document) {
  return std::ranges::any_of(document->meshes, [](const tinygltf::Mesh& mesh) {
    return std::ranges::any_of(mesh.primitives, [](const tinygltf::Primitive& primitive) {
      return primitive.material == -1 && primitive.attributes.contains("COLOR_0");
    });
  });
}

}  // namespace

std::vector<int> add_gltf_materials(const GltfDocument& document, Model& model) {
  ModelImages images(document.file());
  std::vector<int> uv_sets;
  std::vector<float> opacities;
  for (int i = 0; i < std::ssize(document->materials); ++i) {
    GltfMaterialReader reader(document, i, images, model);
    model.materials.push_back(reader.read());
    uv_sets.push_back(reader.uv_set());
    opacities.push_back(reader.opacity());
  }
  images.decode(model);

  for (std::size_t i = 0; i < opacities.size(); ++i) {
    const tinygltf::Material& source = document->materials[i];
    if (source.alphaMode == "MASK")
      mask_by_alpha(model, model.materials[i], opacities[i], tamed(source.alphaCutoff));
    if (source.alphaMode == "BLEND") blend_by_alpha(model, model.materials[i], opacities[i]);
  }
  // The specification's default, a rough white metal, shows little of a shape.
  model.materials.push_back(plain_material(has_bare_vertex_colors(document)));
  return uv_sets;
}

}  // namespace glint
