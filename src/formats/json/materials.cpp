#include "formats/json/materials.hpp"

#include "base/fail.hpp"
#include "formats/json/fields.hpp"
#include "formats/json/volumes.hpp"
#include "scene/particles.hpp"
#include "scene/subsurface.hpp"

namespace glint {
namespace {

/// Reads a key's value, by the type of its member.
struct KeyReader {
  using Kind = MaterialKey::Kind;

  const Json& value;
  const MaterialKey& key;
  TextureReader& textures;
  MaterialLibrary& library;

  void read(bool& target) const { target = to_boolean(value); }
  void read(int& target) const { target = static_cast<int>(to_integer(value, key.range)); }
  void read(float& target) const { target = static_cast<float>(to_number(value, key.range)); }
  void read(Color& target) const { target = to_color(value); }
  void read(part::Transfer& target) const { target = textures.transfer(value); }
  void read(Textured<Color>& target) const {
    if (key.kind == Kind::field) return textures.field(value, target);
    target = textures.color(value);
  }
  void read(Textured<float>& target) const {
    if (key.kind == Kind::field) return textures.field(value, target);
    if (key.kind == Kind::index && value.is(Json::Kind::string)) {
      target = {named_indices[to_name_index(value, index_names)]};
    } else {
      target = key.kind == Kind::map     ? textures.map(value)
               : key.kind == Kind::alpha ? textures.alpha(value)
                                         : textures.scalar(value, key.range);
    }
  }
  template <typename T>
  void read(std::optional<T>& target) const {
    read(target.emplace());
  }

  template <NamedEnum Enum>
  void read(Enum& target) const {
    constexpr auto names = names_of(Enum());
    target =
        static_cast<Enum>(to_name_index(value, std::vector<std::string_view>(names.begin(), names.end())));
  }
  void read(MaterialPair& target) const {
    const auto items = to_list(value, 2, "a list of two materials, or their names");
    target = {library.resolve(items[0]), library.resolve(items[1])};
  }

  void read(ReflectionModel& target) const {
    static const ValueType models = types::choice(reflection_model_choices());
    static const std::vector<std::string_view> names = models.choice_names();
    target = static_cast<ReflectionModel>(models.index_of(names[to_name_index(value, names)]));
  }

  void read(part::Lafortune::Terms& target) const {
    if (to_list(value).size() > target.room.size())
      value.fail(fmt::format("at most {} lobes are allowed", target.room.size()));
    target.size = 0;
    for (const Json& item : value.children) {
      Fields fields(item);
      part::Lafortune::Term& term = target.room[target.size++];
      if (const Json* c = fields.find("c")) term.c = to_vector(*c).as<float>();
      fields.read("exponent", term.exponent, part::exponent_range);
      fields.read("weight", term.weight, ranges::not_negative);
      fields.finish();
    }
  }

  void read(ComplexIndex& target) const {
    if (value.is(Json::Kind::string)) {
      static const ValueType metals = types::choice(metal_choices());
      static const std::vector<std::string_view> names = metals.choice_names();
      target = named_metals.at(metals.index_of(names[to_name_index(value, names)])).index;
      return;
    }
    if (!value.is(Json::Kind::object))
      value.fail_expecting(R"(a metal's name, or {"eta": COLOUR, "k": COLOUR})");
    Fields fields(value);
    target = {to_color(fields.require("eta")), to_color(fields.require("k"))};
    fields.finish();
    if (target == ComplexIndex() || max_component(max(target.eta, target.k)) > 1000)
      value.fail(R"("eta" and "k" must be at most 1000, and not both 0)");
  }

  void read(part::Subsurface& target) const {
    Fields fields(value);
    const Json &color = fields.require("color"), &radius = fields.require("radius");
    target = {to_color(color), to_color(radius)};
    fields.finish();
    if (!(std::min({target.radius.x, target.radius.y, target.radius.z}) > 1e-20F))
      radius.fail_expecting("a length above 0, or one for each channel");
    if (max_component(target.color) > 1) color.fail_expecting("a colour with no channel above 1");
  }
};

/// Keys that describe facets choose the model that has them.
void reconcile_facets(const Json& value, MaterialDraft& material) {
  const auto lacks = [&](std::string_view key) { return value.member(key) == nullptr; };
  if (traits_of(material.model).literal) {
    if (lacks("ks") && material.model == ReflectionModel::microfacet) material.ks.value = Color::all(1);
    return;
  }
  for (const std::string_view key : {"conductor", "iridescence", "roughness_anisotropy"}) {
    if (lacks(key)) continue;
    if (lacks("model")) material.model = ReflectionModel::ggx;
    if (lacks("ks") && key != "conductor") material.ks.value = Color::all(plastic_reflectance);
    const bool brushes = key == "roughness_anisotropy";
    if (brushes ? material.model != ReflectionModel::ggx : !traits_of(material.model).has_fresnel)
      value.member(key)->fail(brushes ? R"(it needs "model": "ggx")"
                                      : R"(it needs "model": "ggx" or "beckmann")");
  }
  if (!material.conducts()) return;
  if (lacks("metallic")) material.metallic.value = 1;
  if (lacks("roughness")) material.roughness.value = 0;
}

/// The values of human hair, for the keys that it shares with other models.
constexpr float hair_roughness = 0.3F, hair_index = 1.55F, brown_hair_melanin = 1.3F;

void reconcile_hair(const Json& value, MaterialDraft& material) {
  const auto lacks = [&](std::string_view key) { return value.member(key) == nullptr; };
  if (lacks("model") && static_cast<const part::Hair&>(material) != part::Hair())
    material.model = ReflectionModel::hair;
  if (material.model != ReflectionModel::hair) return;
  if (lacks("roughness")) material.roughness.value = hair_roughness;
  if (lacks("ior")) material.ior.value = hair_index;
  material.color_is_default = lacks("kd") && !material.has_pigment();
  if (material.color_is_default) material.eumelanin = Textured<float>{brown_hair_melanin};
}

/// What one key means for others.
void reconcile_keys(const Json& value, MaterialDraft& material) {
  reconcile_hair(value, material);
  reconcile_facets(value, material);
  reconcile_varying_medium(value, material);
  if (const Json* lobes = value.member("lobes");
      lobes != nullptr && material.model != ReflectionModel::lafortune)
    lobes->fail(R"(only "model": "lafortune" has lobes)");
  const Json* subsurface = value.member("subsurface");
  if (subsurface == nullptr) return;
  if (value.member("scattering") != nullptr || value.member("absorption") != nullptr)
    subsurface->fail(R"("subsurface" sets "scattering" and "absorption"; give either it or those)");
  if (value.member("kt") == nullptr) material.kt.value = Color::all(1);
  set_subsurface(material);
}

/// Sets `unfit` to an error if only a volume may have it.
Material to_material(const Json& value, TextureReader& textures, MaterialLibrary& library,
                     std::string& unfit) {
  Fields fields(value);
  MaterialDraft material{.name = value.pointer()};
  fields.read("name", material.name);
  const Json* inside = nullptr;
  for_each_material_key([&](auto member, const MaterialKey& key) {
    const Json* given = key.kind == MaterialKey::Kind::models_only ? nullptr : fields.find(key.name);
    if (given == nullptr) return;
    KeyReader{*given, key, textures, library}.read(material.*member);
    if (key.kind == MaterialKey::Kind::inside || key.kind == MaterialKey::Kind::field) inside = given;
  });
  reconcile_keys(value, material);
  fields.either("mix", "sides");
  if (inside != nullptr &&
      (!material.has_inside() || (material.kt.value == Color{} && material.specular_transmission.value == 0)))
    unfit = inside->source->message_at(
        inside->place, inside->pointer(),
        R"(only a transparent solid has an inside; give it "kt", and do not make it "thin")");
  fields.finish();
  if (!material.shadow_catcher) return material;
  return Material::of(material.name, static_cast<const part::Presence&>(material));
}

/// Those of mixes and of the literal models.
void refuse_idle_model_keys(const Json& value, const Material& material, const Assets& assets) {
  const auto refuse = [&](std::initializer_list<std::string_view> keys, bool is_idle, std::string_view why) {
    for (const std::string_view key : keys) assets.refuse_idle(is_idle ? value.member(key) : nullptr, why);
  };
  const auto refuse_part = [&]<typename Part>(const Part& /*any*/, bool is_idle, std::string_view why) {
    if constexpr (requires { Part::keys([](auto, const MaterialKey&) {}); })
      Part::keys([&](auto /*member*/, const MaterialKey& key) { refuse({key.name}, is_idle, why); });
  };
  const ReflectionModel model = material.get<part::Gloss>().model;
  const bool microfacet = model == ReflectionModel::microfacet,
             principled = model == ReflectionModel::principled;
  const auto& facets = material.get<part::SingleBounce>();
  refuse_part(facets, !microfacet, R"(without "model": "microfacet")");
  refuse_part(part::Principled(), !principled, R"(without "model": "principled")");
  refuse({"base_slope", "base_slope_v"}, facets.base != FacetBase::coated_metal,
         R"(without "base": "coated_metal")");
  refuse({"coat_thickness", "coat_bounces"}, !facets.has_coat(), "on this base");
  refuse({"blur", "fresnel", "iridescence", "anisotropy_rotation", "anisotropy_map"},
         microfacet || principled, "on this model");
  refuse({"roughness", "metallic", "roughness_anisotropy"}, microfacet,
         R"(on this model, which has "slope")");
  refuse({"ks", "km", "kt", "conductor", "clearcoat_roughness", "clearcoat_normal_map", "sheen_roughness"},
         principled, "on this model");
  refuse({"relief"}, value.member("bump") == nullptr && value.member("normal_map") == nullptr,
         R"(without "bump" or "normal_map")");
  refuse({"one_sided_ke"}, value.member("ke") == nullptr, R"(without "ke")");
  refuse({"mix_weight"}, value.member("mix") == nullptr, R"(without "mix")");
  if (!material.get<part::Mix>().materials().present()) return;
  using Looks = decltype(KindList<part::Ambient, part::Gloss, part::Specular, part::Substance,
                                  part::Translucency, part::Grain>() +
                         Lobes());
  Looks::for_each(
      [&](const auto& each) { refuse_part(each, true, "on a mix; give it to its two materials"); });
}

void refuse_idle_keys(const Json& value, const Material& material, const Assets& assets) {
  const auto needs = [&](std::string_view key, bool is_met, std::string_view why) {
    if (!is_met) assets.refuse_idle(value.member(key), why);
  };
  const auto has = [&](std::string_view key) { return value.member(key) != nullptr; };
  if (material.get<part::Presence>().shadow_catcher) {
    for (const Json& member : value.children) {
      const std::string& key = *member.key;
      needs(key,
            key == "name" || key == "comment" || key == "shadow_catcher" || key == "single_sided" ||
                key.starts_with("alpha"),
            "on a shadow catcher");
    }
    return;
  }
  const auto& gloss = material.get<part::Gloss>();
  refuse_idle_model_keys(value, material, assets);
  const bool is_phong = gloss.model == ReflectionModel::blinn_phong || gloss.model == ReflectionModel::phong;
  const bool is_hair = gloss.model == ReflectionModel::hair;
  part::Hair::keys([&](auto /*member*/, const MaterialKey& key) {
    needs(key.name, is_hair, R"(without "model": "hair")");
  });
  for (const std::string_view key : {"ks", "km", "kt", "metallic", "wrap", "blur", "clearcoat", "sheen",
                                     "diffuse_transmission", "subsurface"})
    needs(key, !is_hair, "on hair");
  needs("roughness", is_hair || traits_of(gloss.model).peaked || gloss.metallic.value > 0,
        R"(on this model; add "model": "ggx", or use "blur")");
  needs("phong_exponent", is_phong, "on this model");
  needs("roughness_v", gloss.model == ReflectionModel::ward, R"(without "model": "ward")");
  for (const std::string_view key : {"iridescence_thickness", "iridescence_ior"})
    needs(key, has("iridescence"), R"(without "iridescence")");
  for (const std::string_view key : {"anisotropy_rotation", "anisotropy_map"})
    needs(key, has("roughness_anisotropy"), R"(without "roughness_anisotropy")");
  needs("diffuse_transmission_color", has("diffuse_transmission"), R"(without "diffuse_transmission")");
  needs("kd", !has("conductor") || has("metallic") || gloss.model == ReflectionModel::microfacet,
        R"(on a conductor, unless "metallic" leaves room for it)");
  needs("subdivisions", has("displacement"), R"(without "displacement")");
  needs("alpha_cutoff", has("alpha"), R"(without "alpha")");
  needs("anisotropy", has("scattering") || material.get<part::EvenMedium>().scatters(),
        R"(without "scattering" or "subsurface"; a highlight's is "roughness_anisotropy")");
}

}  // namespace

int MaterialLibrary::add(const Material& material) {
  if (scene_.materials.size() >= limits::materials) {
    fail("{}: the scene has more than {} materials", scene_.source_files.front(), limits::materials);
  }
  scene_.materials.push_back(material);
  return static_cast<int>(scene_.materials.size() - 1);
}

int MaterialLibrary::read(const Json& value) {
  std::string unfit;
  Material material = to_material(value, textures_, *this, unfit);
  if (material.get<part::Mix>().materials().present()) {
    MaterialDraft mix = material.draft();
    try {
      settle_mix(mix, scene_.materials);
    } catch (const Error& error) {
      value.fail(error.what());
    }
    material = mix;
  }
  if (!unfit.empty()) only_for_volumes_[static_cast<int>(scene_.materials.size())] = unfit;
  refuse_idle_keys(value, material, assets_);
  return add(material);
}

void MaterialLibrary::define(const Json& list) {
  for (const Json& item : to_list(list)) {
    const int index = read(item);
    names_.define(Fields(item).require("name"), index);
    for (std::size_t i = 0; i < base_count_; ++i) {
      if (scene_.materials[i].name() != scene_.materials[index].name()) continue;
      scene_.materials[i] = scene_.materials[index];
      used_.insert(index);
      if (only_for_volumes_.contains(index))
        only_for_volumes_[static_cast<int>(i)] = only_for_volumes_[index];
    }
    if (base_count_ > 0) replacements_.emplace_back(index, &item);
  }
}

int MaterialLibrary::resolve(const Json& reference) {
  if (reference.is(Json::Kind::object)) return read(reference);
  if (!reference.is(Json::Kind::string)) reference.fail_expecting("a material or its name");
  return *used_.insert(static_cast<int>(names_.look_up(reference))).first;
}

int MaterialLibrary::for_fur(const Json* reference, bool& takes_color) {
  MaterialDraft hair{.name = "fur"};
  hair.model = ReflectionModel::hair;
  hair.roughness.value = hair_roughness;
  hair.ior.value = hair_index;
  takes_color = true;
  if (reference != nullptr) {
    const int given = resolve(*reference);
    hair = scene_.materials[given].draft();
    takes_color = hair.color_is_default;
    if (!takes_color) return given;
  }
  hair.eumelanin.reset();
  hair.kd.value = Color::all(1);
  return add(hair);
}

void MaterialLibrary::finish() const {
  std::set<int> judged;
  for (const Object& object : scene_.objects) {
    const auto* volume = std::get_if<Volume>(&object.shape);
    if (volume == nullptr && only_for_volumes_.contains(object.material))
      throw Error(only_for_volumes_.at(object.material));
    if (volume == nullptr || !judged.insert(object.material).second) continue;
    if (const auto fault = fault_of_volume(*volume, scene_.materials[object.material]))
      warn_(fmt::format("{}: {}: {}", scene_.source_files.front(), object.name, *fault));
  }
  for (const auto& [index, item] : replacements_) {
    if (used_.contains(index)) continue;
    warn_(item->member("name")->about_key(
        fmt::format("the model has no material {} to replace; `glint check` lists them",
                    in_quotes(scene_.materials[index].name()))));
  }
}

int MaterialLibrary::fallback(bool has_vertex_colors) {
  std::optional<int>& index = has_vertex_colors ? white_ : grey_;
  if (!index) index = add(fallback_material(has_vertex_colors));
  return *index;
}

int MaterialLibrary::shades(int base, const ParticleSystem& system) {
  const auto [entry, is_new] =
      shades_.try_emplace({&system, base}, static_cast<int>(scene_.materials.size()));
  for (std::uint32_t shade = 0; is_new && shade < system.shades(); ++shade)
    add(system.shaded(scene_.materials[base], shade));
  return entry->second;
}

int MaterialLibrary::adopt(const Model& model) {
  const auto [entry, is_new] = adopted_.try_emplace(&model, static_cast<int>(scene_.materials.size()));
  if (!is_new) return entry->second;
  const int first_texture = static_cast<int>(scene_.textures.size());
  scene_.textures.insert(scene_.textures.end(), model.textures.begin(), model.textures.end());
  for (const Material& own : model.materials) {
    MaterialDraft material = own.draft();
    shift_references(material, entry->second, first_texture);
    add(material);
  }
  return entry->second;
}

}  // namespace glint
