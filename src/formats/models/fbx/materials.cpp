#include "formats/models/fbx/materials.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"

// FBX itself has Lambert's and Phong's materials. Maya and 3ds Max add physical ones as properties of their
// own.
namespace glint::fbx {
namespace {

/// "basecolor" for "Maya|baseColor" and "3dsMax|Parameters|base_color"; "normal" for "Maya|TEX_normal_map".
std::string plain_key(std::string_view property) {
  std::string key = lowercase(property.substr(property.rfind('|') + 1));
  if (key.starts_with("tex_")) key.erase(0, 4);
  std::erase(key, '_');
  if (key.ends_with("map")) key.resize(key.size() - 3);
  return key;
}

/// Of several for one role, the first that has an image counts.
constexpr std::pair<std::string_view, ClassicMap ClassicMaterial::*> map_keys[] = {
    {"basecolor", &ClassicMaterial::diffuse_map},
    {"diffusecolor", &ClassicMaterial::diffuse_map},
    {"color", &ClassicMaterial::diffuse_map},
    {"specularcolor", &ClassicMaterial::specular_map},
    {"specularfactor", &ClassicMaterial::specular_map},
    {"emissivecolor", &ClassicMaterial::emission_map},
    {"emissioncolor", &ClassicMaterial::emission_map},
    {"emitcolor", &ClassicMaterial::emission_map},
    {"emissive", &ClassicMaterial::emission_map},
    {"transparentcolor", &ClassicMaterial::opacity_map},
    {"transparencyfactor", &ClassicMaterial::opacity_map},
    {"opacity", &ClassicMaterial::opacity_map},
    {"cutout", &ClassicMaterial::opacity_map},
    {"roughness", &ClassicMaterial::roughness_map},
    {"specularroughness", &ClassicMaterial::roughness_map},
    {"glossiness", &ClassicMaterial::roughness_map},
    {"metalness", &ClassicMaterial::metallic_map},
    {"basemetalness", &ClassicMaterial::metallic_map},
    {"metallic", &ClassicMaterial::metallic_map},
    // Whether these hold normals or heights shows in the pixels.
    {"normal", &ClassicMaterial::bump_map},
    {"norm", &ClassicMaterial::bump_map},
    {"normalcamera", &ClassicMaterial::bump_map},
    {"bump", &ClassicMaterial::bump_map}};

std::string_view file_name_of(const Record& record) {
  for (const char* key : {"RelativeFilename", "FileName", "Filename"}) {
    if (!record[key].text().empty()) return record[key].text();
  }
  return {};
}

/// Layers, colour corrections and the like stand between a material and its image.
const Entity* image_behind(const Entity* texture) {
  for (int step = 0; step < 8 && file_name_of(*texture->record).empty(); ++step) {
    const auto inner = std::ranges::find_if(texture->sources, [](const Entity::Link& link) {
      return link.entity->kind.ends_with("Texture") || link.entity->kind == "Video";
    });
    if (inner != texture->sources.end()) texture = inner->entity;
  }
  return file_name_of(*texture->record).empty() ? nullptr : texture;
}

std::optional<float> scalar_of(const Entity& source, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (!source.property(key).numbers.empty()) return tamed(source.number(key, 0));
  }
  return std::nullopt;
}

/// A colour times its factor, or else the product that old readers were given.
std::optional<Color> color_of(const Entity& source, const std::string& name) {
  if (source.property(name + "Color").exists())
    return tamed_color(source.vector(name + "Color") * source.number(name + "Factor", 1));
  return source.property(name).exists() ? std::optional(tamed_color(source.vector(name))) : std::nullopt;
}

void read_phong(const Entity& source, ClassicMaterial& material) {
  material.diffuse = color_of(source, "Diffuse");
  material.emission = color_of(source, "Emissive");
  if (const auto specular = color_of(source, "Specular")) material.specular = min(*specular, Color::all(1));
  material.shininess = scalar_of(source, {"ShininessExponent", "Shininess"});
  if (lowercase((*source.record)["ShadingModel"].text()) == "lambert") material.illumination = 1;
  // Maya varies the colour and the others the factor. Some leave both at 1 for no transparency at all.
  const double clear =
      source.vector("TransparentColor", Vec3::all(1)).mean() * source.number("TransparencyFactor", 0);
  material.opacity = tamed(source.own.contains("Opacity") ? source.number("Opacity", 1)
                           : clear < 1                    ? 1 - clear
                                                          : 1);
}

void read_blenders(const Entity& source, ClassicMaterial& material) {
  material.is_physical = material.is_from_blender = true;
  material.specular = tamed_color(Vec3::all(2 * source.number("SpecularFactor", 0.25)));
  material.roughness = 1 - std::sqrt(std::max(material.shininess.value_or(25), 0.0F) / 100);
  material.metallic = scalar_of(source, {"ReflectionFactor"});
}

/// Returns whether its roughness is given as gloss.
bool read_physical(const Entity& source, ClassicMaterial& material) {
  std::map<std::string, const Record*> by_key;
  for (const auto& [name, record] : source.own) {
    const bool is_value = !record->numbers.empty() && !name.ends_with("_map") && !name.ends_with("Map");
    if (is_value && name.find('|') != std::string_view::npos) by_key[plain_key(name)] = record;
  }
  const Entity plain{.record = source.record, .own = {by_key.begin(), by_key.end()}};
  if (!plain.own.contains("basecolor")) return false;
  const auto weighted = [&](std::string_view color, std::initializer_list<std::string_view> weights) {
    return tamed_color(plain.vector(color) * scalar_of(plain, weights).value_or(1));
  };
  material = {.name = material.name, .is_physical = true};
  material.diffuse = weighted("basecolor", {"base", "baseweight"});
  for (const char* key : {"emitcolor", "emissioncolor", "emissive"}) {
    if (plain.own.contains(key))
      material.emission = weighted(key, {"emission", "emissiveintensity", "emissionweight"});
  }
  if (plain.number("emissionluminance", 1) == 0) material.emission.reset();
  material.metallic = scalar_of(plain, {"metalness", "basemetalness", "metallic"});
  material.roughness = scalar_of(plain, {"roughness", "specularroughness", "glossiness"});
  material.opacity = scalar_of(plain, {"opacity", "geometryopacity"});
  material.transmission = scalar_of(plain, {"transparency", "transmission", "transmissionweight"});
  const bool is_gloss = plain.number("useglossiness", plain.number("roughnessinv", 0)) == 1;
  if (is_gloss) material.roughness = 1 - material.roughness.value_or(0.5F);
  return is_gloss;
}

}  // namespace

Materials::Materials(const Document& document, NodeModel& model) : document_(document), model_(model) {
  // Of several clips with one file, only the first holds it.
  for (const Entity& entity : document.entities) {
    const Record& content = (*entity.record)["Content"];
    if (entity.kind != "Video" || content.text().empty()) continue;
    for (const char* key : {"RelativeFilename", "FileName", "Filename"})
      contents_.try_emplace((*entity.record)[key].text(), &content);
  }
}

std::vector<std::uint32_t> Materials::of(const Entity& node, const Geometry& geometry) {
  const std::vector<const Entity*> materials = node.sources_of("Material"),
                                   textures = node.sources_of("Texture");
  std::vector<std::uint32_t> result;
  for (const Geometry::Slot& slot : geometry.slots) {
    Look look{.single_sided = (*node.record)["Culling"].text() == "CullingOnCCW"};
    if (!materials.empty()) look.material = materials[slot[0] < materials.size() ? slot[0] : 0];
    for (std::size_t i = 0; i < look.textures.size(); ++i)
      look.textures[i] = slot[i + 1] < textures.size() ? textures[slot[i + 1]] : nullptr;
    if (geometry.uv_names.size() > 1) look.uv_names = geometry.uv_names;
    const auto [entry, is_new] = indices_.try_emplace(look, model_.materials.size());
    if (is_new) model_.materials.push_back(read(look));
    result.push_back(entry->second);
  }
  return result;
}

ClassicMaterial Materials::read(const Look& look) {
  ClassicMaterial material;
  std::map<std::string, const Entity*, std::less<>> textures;
  const auto offer = [&](std::string_view property, const Entity* texture) {
    if (texture != nullptr && texture->kind.ends_with("Texture") && image_behind(texture) != nullptr)
      textures.try_emplace(plain_key(property), image_behind(texture));
  };
  bool is_gloss = false;
  if (const Entity* source = look.material) {
    material.name = source->name;
    read_phong(*source, material);
    is_gloss = read_physical(*source, material);
    for (const auto& [texture, property] : source->sources)
      offer(property.empty() ? "color" : property, texture);
    if (document_.is_from_blender) {
      read_blenders(*source, material);
      for (const auto& [from, to] :
           {std::pair("shininessexponent", "roughness"), {"reflectionfactor", "metallic"}}) {
        if (textures.contains(from)) textures[to] = textures[from];
      }
    }
  }
  for (std::size_t i = 0; i < look.textures.size(); ++i) offer(texture_layers[i].second, look.textures[i]);
  for (const auto& [key, role] : map_keys) {
    if (const auto texture = textures.find(key); texture != textures.end() && !(material.*role))
      give_replacing_map(material, role, read_map(*texture->second, look));
  }
  if (is_gloss) std::swap(material.roughness_map.texture.low, material.roughness_map.texture.high);
  if (material.is_from_blender) {
    material.bump_map.strength = tamed(look.material->number("BumpFactor", 1));
    if (material.emission_map)
      material.emission = tamed_color(look.material->vector("EmissiveFactor", Vec3::all(1)));
  }
  material.single_sided = look.single_sided;
  return material;
}

ClassicMap Materials::read_map(const Entity& texture, const Look& look) {
  const Record& record = *texture.record;
  const std::string_view name = file_name_of(record);
  auto content = contents_.find(name);
  for (const Entity* clip : texture.sources_of("Video")) {
    if (content == contents_.end()) content = contents_.find(file_name_of(*clip->record));
  }
  Texture result;
  if (content != contents_.end()) {
    result.bitmap = model_.images.from_source(fmt::format("{}: image {}", model_.file.name(), content->first),
                                              [&] { return document_.content(*content->second); });
  } else {
    result.bitmap = model_.images.from_file(name, model_.file.path.parent_path(),
                                            [&] { return document_.place(record.offset); });
  }
  const auto pair = [&](std::string_view key, std::string_view old_key, double usual) {
    const Vec3 value =
        texture.vector(key, {record[old_key].number(usual), record[old_key].number(usual, 1), 0});
    return Vec3{tamed(value.x()), tamed(value.y()), usual};
  };
  Vec3 scale = pair("Scaling", "ModelUVScaling", 1);
  if (scale.x() == 0 || scale.y() == 0) scale = Vec3::all(1);
  // Blender writes how the image is scaled and turned, and the others how the coordinates are.
  if (document_.is_from_blender) scale = scale.cwiseInverse();
  const double turn = tamed(texture.vector("Rotation").z());
  result.transform = Transform::translation(pair("Translation", "ModelUVTranslation", 0)) *
                     Transform::rotation({0, 0, 1}, document_.is_from_blender ? -turn * 180 / pi : turn) *
                     Transform::scaling(scale);
  if (texture.number("WrapModeU", 0) == 1) result.wrap_u = Texture::Wrap::clamp;
  if (texture.number("WrapModeV", 0) == 1) result.wrap_v = Texture::Wrap::clamp;
  if (const auto& texts = texture.property("UVSet").texts; !texts.empty()) {
    const auto set = std::ranges::find(look.uv_names, texts.back().text);
    if (set != look.uv_names.end()) result.uv_set = static_cast<int>(set - look.uv_names.begin());
  }
  return {result};
}

}  // namespace glint::fbx
