#include "formats/models/3mf/properties.hpp"

#include "base/fail.hpp"
#include "base/srgb.hpp"

namespace glint::three_mf {
namespace {

using Kind = PropertyGroup::Kind;

/// More than anyone paints, and few enough to blend in time.
constexpr std::size_t most_layers = 32;

/// A base material. Its alpha makes it a sheet that lets light through, but 0 is more often a writer's slip
/// than a wish to be invisible.
MaterialDraft displayed_material(std::string name, Tint tint) {
  MaterialDraft material = plain_material(true);
  material.name = std::move(name);
  const float opacity = tint.alpha > 0 ? tint.alpha : 1;
  material.kd.value = tint.color * opacity;
  material.kt.value = Color::all(1 - opacity);
  material.thin = opacity < 1;
  return material;
}

std::optional<Tint> hex_tint(std::string_view text) {
  const std::string_view digits = text.substr(std::min(text.find_first_not_of("# "), text.size()), 8);
  std::uint32_t bits = 0;
  const auto count =
      std::from_chars(digits.data(), digits.data() + digits.size(), bits, 16).ptr - digits.data();
  if (count != 6 && count != 8) return std::nullopt;
  if (count == 6) bits = bits << 8 | 255;
  const auto linear = [&](int shift) {
    return static_cast<float>(srgb_to_linear((bits >> shift & 255) / 255.0));
  };
  return Tint{{linear(24), linear(16), linear(8)}, static_cast<float>(bits & 255) / 255};
}

Texture::Wrap tile_style(std::string_view name) {
  if (name == "mirror") return Texture::Wrap::mirror;
  if (name == "clamp") return Texture::Wrap::clamp;
  return name == "none" ? Texture::Wrap::border : Texture::Wrap::repeat;
}

class PropertyReader {
 public:
  PropertyReader(const XmlFile& xml, const std::string& folder, Package& package)
      : xml_(xml), folder_(folder), package_(package) {}

  /// Kind by kind, so that a resource may come before the one that it refers to.
  PropertyGroups read() {
    const pugi::xml_node resources = xml_child(xml_.root(), "resources");
    for (const pugi::xml_node node : resources) {
      const std::string_view name = local_name(node.name());
      if (name == "texture2d" || name.ends_with("displayproperties"))
        helpers_[package_.property_id(xml_, node, "id")] = node;
    }
    using Read = PropertyGroup (PropertyReader::*)(pugi::xml_node);
    for (const auto& [name, read_group] :
         {std::pair<std::string_view, Read>{"basematerials", &PropertyReader::base_materials},
          {"colorgroup", &PropertyReader::colors},
          {"texture2dgroup", &PropertyReader::texture_coordinates},
          {"compositematerials", &PropertyReader::composites},
          {"multiproperties", &PropertyReader::layers}}) {
      for (const pugi::xml_node node : resources) {
        if (local_name(node.name()) == name)
          groups_.emplace(package_.property_id(xml_, node, "id"), (this->*read_group)(node));
      }
    }
    package_.images.decode(package_.model);
    return std::move(groups_);
  }

 private:
  Tint tint(pugi::xml_node node, const char* attribute, Tint fallback = {plain_material().kd.value}) {
    if (node.attribute(attribute).empty()) return fallback;
    const std::optional<Tint> given = hex_tint(node.attribute(attribute).value());
    if (!given) package_.warn_once(xml_, node, "a colour is not #RRGGBB or #RRGGBBAA; using a plain one");
    return given.value_or(fallback);
  }

  pugi::xml_node helper(pugi::xml_node user, const char* attribute) const {
    const auto found =
        helpers_.find(package_.property_id(xml_, user, xml_attribute(user, attribute).name(), ~0U));
    return found != helpers_.end() ? found->second : pugi::xml_node();
  }

  /// `look` is an entry of a group of display properties.
  void apply_look(pugi::xml_node look, MaterialDraft& material) {
    const auto share = [&](const char* attribute, double fallback) {
      return static_cast<float>(std::clamp(xml_.number(look, attribute, fallback), 0.0, 1.0));
    };
    const std::string_view kind = local_name(look.name());
    if (kind == "pbmetallic" || kind == "pbspecular") {
      material.model = ReflectionModel::ggx;
      material.ks.value = tint(look, "specularcolor", {Color::all(0.04F)}).color;
      material.metallic.value = share("metallicness", 0);
      material.roughness.value = kind == "pbmetallic" ? share("roughness", 1) : 1 - share("glossiness", 0);
    } else if (kind == "translucent") {
      std::vector<double> indices = xml_.numbers(look, "refractiveindex");
      std::vector<double> attenuation = xml_.numbers(look, "attenuation");
      indices.resize(3, 1);
      attenuation.resize(3);
      material.kd.value = {};
      material.kt.value = Color::all(1);
      material.thin = false;
      material.fresnel = true;
      material.ior.value = static_cast<float>(std::clamp(indices[1], 1.0, 10.0));
      material.blur.value = share("roughness", 0);
      // It is given for a metre, and the model is in millimetres.
      material.absorption = tamed_color(Vec3{attenuation[0], attenuation[1], attenuation[2]} / 1000);
    }
  }

  /// Gives a group of materials its display properties, which are listed in step with it.
  PropertyGroup with_looks(pugi::xml_node node, PropertyGroup group) {
    pugi::xml_node look = helper(node, "displaypropertiesid").first_child();
    for (MaterialDraft& material : group.materials) {
      apply_look(look, material);
      look = look.next_sibling();
    }
    return group;
  }

  PropertyGroup base_materials(pugi::xml_node node) {
    PropertyGroup group{.kind = Kind::materials};
    for (const pugi::xml_node base : node) {
      if (local_name(base.name()) != "base") continue;
      group.tints.push_back(tint(base, "displaycolor"));
      group.materials.push_back(displayed_material(base.attribute("name").value(), group.tints.back()));
    }
    return with_looks(node, std::move(group));
  }

  PropertyGroup colors(pugi::xml_node node) {
    PropertyGroup group{.kind = Kind::colors};
    for (const pugi::xml_node color : node) {
      if (local_name(color.name()) == "color") group.tints.push_back(tint(color, "color"));
    }
    return group;
  }

  Texture texture(pugi::xml_node group) {
    const pugi::xml_node node = helper(group, "texid");
    const std::string_view path = node.attribute("path").value(), filter = node.attribute("filter").value();
    const std::optional<std::string> part = package_.archive.find(path, folder_);
    if (!part) {
      const std::string lack = fmt::format("cannot find the texture {}", quoted_word(path));
      if (package_.warned.insert(lack).second) package_.file.lacks(xml_.place(group) + ": " + lack);
      return {};
    }
    const auto read_part = [&] { return package_.archive.read(*part); };
    return {.bitmap = package_.images.from_source(package_.archive.place(*part), read_part),
            .filter = filter == "nearest" ? Texture::Filter::nearest : Texture::Filter::mipmap,
            .wrap_u = tile_style(node.attribute("tilestyleu").value()),
            .wrap_v = tile_style(node.attribute("tilestylev").value())};
  }

  PropertyGroup texture_coordinates(pugi::xml_node node) {
    PropertyGroup group{.kind = Kind::texture, .texture = texture(node)};
    for (const pugi::xml_node uv : node) {
      if (local_name(uv.name()) != "tex2coord") continue;
      group.uvs.push_back({tamed(xml_.number(uv, "u")), tamed(xml_.number(uv, "v"))});
    }
    return group;
  }

  const PropertyGroup& group_for(pugi::xml_node node, double id) const {
    const auto found = id >= 0 && id < 0x1p32 ? groups_.find(static_cast<std::uint32_t>(id)) : groups_.end();
    if (found == groups_.end() || found->second.kind == Kind::layers) {
      xml_.fail(node, fmt::format("there is no group of materials, colours or textures with the id {}", id));
    }
    return found->second;
  }

  std::uint32_t entry_of(pugi::xml_node node, std::size_t size, double entry) const {
    if (entry < 0 || entry >= static_cast<double>(size)) {
      xml_.fail(node, fmt::format("there is no property {}; the group has {}, numbered from 0", entry, size));
    }
    return static_cast<std::uint32_t>(entry);
  }

  PropertyGroup composites(pugi::xml_node node) {
    const std::vector<Tint>& bases = group_for(node, xml_.number(node, "matid")).tints;
    const std::vector<double> parts = xml_.numbers(node, "matindices");
    PropertyGroup group{.kind = Kind::materials};
    for (const pugi::xml_node composite : node) {
      std::vector<double> shares = xml_.numbers(composite, "values");
      shares.resize(parts.size());
      double sum = 0;
      for (double& share : shares) sum += share = std::clamp(share, 0.0, 1e9);
      Tint mixture{{}, 1};
      for (std::size_t i = 0; i < parts.size(); ++i) {
        const auto share =
            static_cast<float>(sum > 0 ? shares[i] / sum : 1 / static_cast<double>(parts.size()));
        const Tint& base = bases[entry_of(node, bases.size(), parts[i])];
        mixture = {mixture.color + base.color * share, mixture.alpha - (1 - base.alpha) * share};
      }
      group.tints.push_back(mixture);
      group.materials.push_back(displayed_material(fmt::format("composite {}", group.tints.size()), mixture));
    }
    return with_looks(node, std::move(group));
  }

  PropertyGroup layers(pugi::xml_node node) {
    PropertyGroup group{.kind = Kind::layers};
    Scanner methods(node.attribute("blendmethods").value(), "");
    for (const double id : xml_.numbers(node, "pids")) {
      group.layers.push_back({&group_for(node, id), !group.layers.empty() && methods.word() == "multiply"});
    }
    if (group.layers.empty() || group.layers.size() > most_layers) {
      xml_.fail(node, fmt::format("expected 1 to {} layers as \"pids\"", most_layers));
    }
    for (const pugi::xml_node multi : node) {
      std::vector<double> entries = xml_.numbers(multi, "pindices");
      entries.resize(group.layers.size());
      for (std::size_t i = 0; i < entries.size(); ++i) {
        group.layer_indices.push_back(entry_of(multi, group.layers[i].group->size(), entries[i]));
      }
    }
    return group;
  }

  const XmlFile& xml_;
  const std::string& folder_;
  Package& package_;
  std::map<std::uint32_t, pugi::xml_node> helpers_;  ///< Textures and display properties.
  PropertyGroups groups_;
};

}  // namespace

void Package::warn_once(const XmlFile& xml, pugi::xml_node node, const std::string& cause) {
  if (warned.insert(cause).second) file.warn(fmt::format("{}: {}", xml.place(node), cause));
}

std::uint32_t Package::property_id(const XmlFile& xml, pugi::xml_node node, const char* attribute,
                                   std::optional<std::uint32_t> fallback) {
  constexpr std::uint32_t beyond_numbers = 1U << 31;
  if (const char* text = node.attribute(attribute).value();
      std::isalpha(static_cast<unsigned char>(*text)) != 0)
    return named_ids.try_emplace(text, beyond_numbers + named_ids.size()).first->second;
  return fallback ? xml.index(node, attribute, *fallback) : xml.index(node, attribute);
}

int Package::plain_material_index(bool tinted) {
  int& index = plain_materials[tinted ? 1 : 0];
  if (index < 0) {
    index = static_cast<int>(model.materials.size());
    model.materials.emplace_back(plain_material(tinted));
  }
  return index;
}

int Package::filament_material(std::uint32_t filament) {
  // A slicer prints with its first filament what names one that it does not have.
  const std::vector<std::string>& colors = slicer.filament_colors;
  if (filament == 0 || (!colors.empty() && filament > colors.size())) filament = 1;
  std::optional<Tint> tint = colors.empty() ? std::nullopt : hex_tint(colors[filament - 1]);
  if (!tint && filament == 1) return plain_material_index(false);
  // Paint must show in a file that was saved without the printer's settings.
  constexpr std::string_view spare_colors[] = {"D03A2F", "2F6FD0", "E8B923", "3A9D4F",
                                               "8E4FB8", "E07B28", "2BB3B1"};
  if (!tint) tint = hex_tint(spare_colors[(filament - 2) % std::size(spare_colors)]);
  const auto [entry, is_new] =
      filament_materials.try_emplace(filament, static_cast<int>(model.materials.size()));
  if (is_new)
    model.materials.emplace_back(
        displayed_material(fmt::format("filament {}", filament), tint.value_or(Tint())));
  return entry->second;
}

std::size_t PropertyGroup::size() const {
  if (kind == Kind::layers) return layer_indices.size() / layers.size();
  return kind == Kind::texture ? uvs.size() : tints.size();
}

PropertyGroups read_property_groups(const XmlFile& xml, const std::string& folder, Package& package) {
  return PropertyReader(xml, folder, package).read();
}

int material_index(const PropertyGroup& group, std::uint32_t entry, Package& package) {
  if (group.kind == Kind::texture && !group.texture.bitmap) return package.plain_material_index(false);
  std::vector<Material>& materials = package.model.materials;
  const auto [known, is_new] =
      group.in_model.try_emplace(group.kind == Kind::texture ? 0 : entry, static_cast<int>(materials.size()));
  if (!is_new) return known->second;
  MaterialDraft material = group.kind == Kind::materials ? group.materials[entry] : plain_material(true);
  if (group.kind == Kind::colors) material.kd = {group.tints[entry].color};
  if (group.kind == Kind::texture) {
    material.name = fmt::format("texture {}", package.model.textures.size() + 1);
    material.kd.texture = add_image_texture(package.model, group.texture);
  }
  materials.emplace_back(material);
  return known->second;
}

}  // namespace glint::three_mf
