#include "formats/models/collada/effects.hpp"

#include "base/fail.hpp"
#include "formats/paths.hpp"

// The common profile of effects, with the extras of Maya, 3ds Max and Google Earth.
namespace glint::collada {
namespace {

/// The <newparam> of this name, or the material's <setparam>.
Element parameter(Element material, Element effect, const char* name) {
  const Element set = material.child("instance_effect").find_child_by_attribute("setparam", "ref", name);
  if (!set.empty()) return set;
  return effect.find_node([&](Element each) {
    return is(each, "newparam") && std::string_view(each.attribute("sid").value()) == name;
  });
}

/// The set that `binding`, an <instance_material>, gives to this name. Without one, exporters mean the number
/// at its end, as in "CHANNEL2".
unsigned bound_set(Element binding, const std::string& name) {
  const Element input = binding.find_child_by_attribute("bind_vertex_input", "semantic", name.c_str());
  if (!input.empty()) return input.attribute("input_set").as_uint();
  return std::strtoul(name.c_str() + (name.find_last_not_of("0123456789") + 1), nullptr, 10);
}

std::optional<bool> truth_in(Element element) {
  if (element.empty()) return std::nullopt;
  return (element.child("bool").empty() ? element : element.child("bool")).text().as_bool();
}

Texture::Wrap wrap_of(Element mode, Element extra, const std::string& axis) {
  const std::string_view name = mode.child_value();
  if (name.starts_with("MIRROR") || truth_in(first_below(extra, "mirror" + axis)).value_or(false))
    return Texture::Wrap::mirror;
  const bool clamps =
      name == "CLAMP" || name == "BORDER" || !truth_in(first_below(extra, "wrap" + axis)).value_or(true);
  return clamps ? Texture::Wrap::clamp : Texture::Wrap::repeat;
}

std::string hex_bytes(std::string_view text) {
  std::string digits(text), bytes;
  std::erase_if(digits, [](char c) { return c <= ' '; });
  for (std::size_t at = 0; at + 2 <= digits.size(); at += 2) {
    std::uint8_t byte = 0;
    std::from_chars(&digits[at], &digits[at + 2], byte, 16);
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

/// <constant> shows its emission. Exporters also put the picture into a diffuse colour, which it should not
/// have, or leave it to the vertex colours.
void make_unlit(ClassicMaterial& material) {
  material.unlit = true;
  if (material.emission_map || material.emission.value_or(Color{}) != Color{}) {
    material.diffuse = std::exchange(material.emission, std::nullopt);
    material.diffuse_map = std::exchange(material.emission_map, {});
  }
}

}  // namespace

Effects::Effects(const Document& document, NodeModel& model, FindImage find_image)
    : document_(document), model_(model), find_image_(std::move(find_image)) {
  // The specification has 1 for opaque. Old exporters, SketchUp's among them, have 0, and so never write 1.
  std::set<double> written;
  for (const Element term : all_below(document.root().child("library_effects"), "transparency")) {
    const std::string_view mode = term.parent().child("transparent").attribute("opaque").value();
    if (!mode.ends_with("ZERO")) written.insert(tamed(number_in(term.child("float")).value_or(1)));
  }
  inverts_transparency_ = written.contains(0) && !written.contains(1);
}

std::uint32_t Effects::material_of(Element instance, Element geometry, const Slot& slot) {
  const Element bindings = instance.child("bind_material").child("technique_common");
  Element binding =
      bindings.find_child_by_attribute("instance_material", "symbol", std::string(slot.symbol).c_str());
  Look look{document_.find("material", binding.empty() ? slot.symbol : binding.attribute("target").value())};
  if (look.material.empty() && binding.empty()) {
    binding = bindings.child("instance_material");
    look.material = document_.find("material", binding.attribute("target").value());
  }
  look.effect = document_.find("effect", look.material.child("instance_effect").attribute("url").value());
  for (const Element texture : all_below(slot.uv_sets.size() > 1 ? look.effect : Element(), "texture")) {
    const std::string name = texture.attribute("texcoord").value();
    const auto place = std::ranges::find(slot.uv_sets, bound_set(binding, name)) - slot.uv_sets.begin();
    if (place > 0 && place < std::ssize(slot.uv_sets)) look.uv_sets[name] = static_cast<int>(place);
  }
  const auto of_effect = truth_in(first_below(look.effect, "double_sided"));
  const auto of_geometry = truth_in(first_below(geometry.child("extra"), "double_sided"));
  look.single_sided =
      (of_effect || of_geometry) && !of_effect.value_or(false) && !of_geometry.value_or(false);
  const auto [entry, is_new] = indices_.try_emplace(look, model_.materials.size());
  if (is_new) model_.materials.push_back(read(look));
  return entry->second;
}

std::vector<double> Effects::numbers_of(Element term, const Look& look) const {
  if (const Element reference = term.child("param"); !reference.empty())
    term = parameter(look.material, look.effect, reference.attribute("ref").value());
  return document_.list(term.find_child([](Element value) {
    return is(value, "color") || std::string_view(value.name()).starts_with("float");
  }));
}

ClassicMaterial Effects::read(const Look& look) {
  ClassicMaterial material{look.material.attribute("name").as_string(look.material.attribute("id").value())};
  const Element shader = look.effect.child("profile_COMMON").child("technique").find_child([](Element each) {
    return is(each, "phong") || is(each, "blinn") || is(each, "lambert") || is(each, "constant");
  });
  const auto color = [&](const char* term) -> std::optional<Color> {
    const std::vector<double> rgb = numbers_of(shader.child(term), look);
    return rgb.size() < 3 ? std::nullopt : std::optional(tamed_color({rgb[0], rgb[1], rgb[2]}));
  };
  const auto scalar = [&](const char* term) {
    const std::vector<double> values = numbers_of(shader.child(term), look);
    return values.empty() ? std::nullopt : std::optional(tamed(values[0]));
  };
  material.diffuse = color("diffuse");
  material.specular = color("specular");
  material.emission = color("emission");
  material.shininess = scalar("shininess");
  for (const auto& [term, role] : {std::pair(shader.child("diffuse"), &ClassicMaterial::diffuse_map),
                                   {shader.child("specular"), &ClassicMaterial::specular_map},
                                   {shader.child("emission"), &ClassicMaterial::emission_map},
                                   {first_below(look.effect, "bump"), &ClassicMaterial::bump_map}}) {
    if (const Element texture = term.child("texture"); !texture.empty())
      give_replacing_map(material, role, read_map(texture, look));
  }
  read_transparency(shader, look, material);
  material.single_sided = look.single_sided;
  if (is(shader, "lambert") || is(shader, "constant")) material.illumination = 1;
  if (is(shader, "constant")) make_unlit(material);
  if (document_.is_from_blender && is(shader, "lambert")) {
    material.is_physical = true;
    material.specular.reset();
    material.metallic = scalar("reflectivity");
  }
  return material;
}

void Effects::read_transparency(Element shader, const Look& look, ClassicMaterial& material) {
  const Element term = shader.child("transparent");
  const std::string_view mode = term.attribute("opaque").value();
  const bool counts_clear = mode.ends_with("ZERO"), by_color = mode.starts_with("RGB");
  if (const Element texture = term.child("texture"); !texture.empty()) {
    material.opacity_map = read_map(texture, look);
    // Autodesk's converter says RGB_ZERO of every map, though white is opaque in them.
    material.opacity_map.is_inverted =
        counts_clear && document_.tool.find("FBX") == std::string::npos &&
        material.opacity_map.texture.bitmap != material.diffuse_map.texture.bitmap;
    return;
  }
  const std::vector<double> rgba = numbers_of(term, look),
                            factor = numbers_of(shader.child("transparency"), look);
  double share = factor.empty() ? 1 : factor[0];
  if (!counts_clear && !factor.empty() && (inverts_transparency_ || share == 0)) share = 1 - share;
  if (by_color && rgba.size() >= 3) share *= dot({rgba[0], rgba[1], rgba[2]}, {0.212671, 0.715160, 0.072169});
  if (!by_color && rgba.size() >= 4) share *= rgba[3];
  // Nothing at all is more often a mistake than meant, unless the file is explicit about its alpha.
  const float opacity = tamed(counts_clear ? 1 - share : share);
  if (opacity > 0 || mode == "A_ONE") material.opacity = opacity;
}

ClassicMap Effects::read_map(Element texture, const Look& look) {
  // A sampler names a surface, and that an image. Exporters leave out either step.
  const char* name = texture.attribute("texture").value();
  const Element sampler = parameter(look.material, look.effect, name).child("sampler2D");
  if (!sampler.empty())
    name = sampler.child("instance_image").attribute("url").as_string(sampler.child_value("source"));
  if (const Element surface = parameter(look.material, look.effect, name).child("surface"); !surface.empty())
    name = surface.child_value("init_from");

  Texture result;
  result.bitmap = read_image(document_.find("image", name), texture);
  const Element extra = texture.child("extra");
  result.wrap_u = wrap_of(sampler.child("wrap_s"), extra, "U");
  result.wrap_v = wrap_of(sampler.child("wrap_t"), extra, "V");
  const auto value = [&](const char* key, double usual) {
    return tamed(number_in(first_below(extra, key)).value_or(usual));
  };
  result.transform = Transform::translation({value("offsetU", 0), value("offsetV", 0), 0}) *
                     Transform::scaling({value("repeatU", 1), value("repeatV", 1), 1});
  if (const auto set = look.uv_sets.find(texture.attribute("texcoord").value()); set != look.uv_sets.end())
    result.uv_set = set->second;
  return {result};
}

std::shared_ptr<const Bitmap> Effects::read_image(Element image, Element texture) {
  const Element origin = image.child("init_from");
  for (const Element digits : {image.child("data"), origin.child("hex")}) {
    if (*digits.child_value() != 0)
      return model_.images.from_source(document_.place(image),
                                       [&] { return hex_bytes(digits.child_value()); });
  }
  std::string_view uri = origin.child("ref").text().as_string(origin.child_value());
  if (uri.starts_with("file://")) uri.remove_prefix(std::string_view("file://").size());
  if (!uri.empty()) return find_image_(percent_decoded(uri), image);
  if (const Element place = image.empty() ? texture : image; reported_.insert(place).second)
    model_.file.lacks(document_.place(place) +
                      (image.empty() ? ": the texture has no image" : ": the image names no file"));
  return nullptr;
}

}  // namespace glint::collada
