#include "formats/json/materials.hpp"

#include "base/fail.hpp"
#include "formats/json/fields.hpp"
#include "scene/subsurface.hpp"

namespace glint {
namespace {

constexpr Range exponent_range{0, 1e9};
constexpr std::size_t most_lobes = 8;

LafortuneLobe to_lobe(const Json& value) {
  Fields fields(value);
  LafortuneLobe lobe;
  if (const Json* c = fields.find("c")) lobe.c = to_vector(*c).as<float>();
  fields.read("exponent", lobe.exponent, exponent_range);
  fields.read("weight", lobe.weight, ranges::not_negative);
  fields.finish();
  return lobe;
}

ReflectionModel to_reflection_model(const Json& value) {
  std::array<std::string_view, reflection_models.size() + 1> names;
  std::ranges::transform(reflection_models, names.begin(), &ReflectionTraits::name);
  names.back() = "cook_torrance";
  const std::size_t index = to_name_index(value, names);
  return index < reflection_models.size() ? static_cast<ReflectionModel>(index) : ReflectionModel::beckmann;
}

void read_reflection(Fields& fields, TextureReader& textures, Material& material) {
  using enum ReflectionModel;
  if (const Json* model = fields.find("model")) material.model = to_reflection_model(*model);
  const auto color = [&](std::string_view key, Textured<Color>& target) {
    if (const Json* value = fields.find(key)) target = textures.color(*value);
  };
  color("kd", material.kd);
  material.ka = material.kd;
  color("ka", material.ka);
  color("ks", material.ks);
  color("km", material.km);
  color("kt", material.kt);
  color("ke", material.ke);

  const auto scalar = [&](std::string_view key, Textured<float>& target, Range range) {
    if (const Json* value = fields.find(key)) target = textures.scalar(*value, range);
  };
  scalar("phong_exponent", material.phong_exponent, exponent_range);
  scalar("roughness", material.roughness, ranges::unit);
  material.roughness_v = material.roughness;
  scalar("roughness_v", material.roughness_v, ranges::unit);
  scalar("metallic", material.metallic, ranges::unit);
  scalar("wrap", material.wrap, ranges::unit);
  scalar("blur", material.blur, ranges::unit);

  if (const Json* lobes = fields.find("lobes")) {
    if (material.model != lafortune) lobes->fail(R"(only "model": "lafortune" has lobes)");
    if (to_list(*lobes).size() > most_lobes)
      lobes->fail(fmt::format("at most {} lobes are allowed", most_lobes));
    for (const Json& lobe : lobes->children) material.lobes.push_back(to_lobe(lobe));
  } else if (material.model == lafortune) {
    material.lobes.emplace_back();
  }
}

/// Sets the coefficients that give a thick piece the wanted colour.
void read_subsurface(const Json& value, Material& material) {
  Fields fields(value);
  Color radius;
  fields.require("color");
  fields.read("color", material.subsurface_color);
  const Json& given = fields.require("radius");
  fields.read("radius", radius);
  fields.finish();
  if (!(std::min({radius.x, radius.y, radius.z}) > 1e-20F))
    given.fail_expecting("a length above 0, or one for each channel");
  if (max_component(material.subsurface_color) > 1)
    fields.require("color").fail_expecting("a colour with no channel above 1");
  set_subsurface(radius, material);
}

void read_scattering(Fields& fields, Material& material) {
  fields.read("anisotropy", material.anisotropy, {-0.99, 0.99});
  fields.read("scattering", material.scattering);
  if (const Json* subsurface = fields.find("subsurface")) {
    if (fields.find("scattering") != nullptr || fields.find("absorption") != nullptr)
      subsurface->fail(R"("subsurface" sets "scattering" and "absorption"; give either it or those)");
    if (fields.find("kt") == nullptr) material.kt.value = Color::all(1);
    read_subsurface(*subsurface, material);
  }
  if (const Json* abbe = fields.find("abbe")) material.abbe = static_cast<float>(to_number(*abbe, {1, 1000}));
  for (const std::string_view key : {"scattering", "subsurface", "abbe"}) {
    const Json* value = fields.find(key);
    if (value != nullptr && (material.thin || material.kt.value == Color{}))
      value->fail(R"(only a transparent solid has an inside; give it "kt", and do not make it "thin")");
  }
}

void read_medium(Fields& fields, TextureReader& textures, Material& material) {
  if (const Json* ior = fields.find("ior"); ior != nullptr && ior->is(Json::Kind::string)) {
    material.ior.value = to_choice<float>(
        *ior, {{"air", 1.0F}, {"ice", 1.309F}, {"water", 1.33F}, {"glass", 1.52F}, {"diamond", 2.42F}});
  } else if (ior != nullptr) {
    material.ior = textures.scalar(*ior, {0.01, 100});
  }
  fields.read("fresnel", material.fresnel);
  fields.read("thin", material.thin);
  fields.read("absorption", material.absorption);
  fields.read("priority", material.priority, {-1000, 1000});
  read_scattering(fields, material);
}

void read_surface_detail(Fields& fields, TextureReader& textures, Material& material) {
  if (const Json* alpha = fields.find("alpha")) material.alpha = textures.alpha(*alpha);
  fields.read("alpha_cutoff", material.alpha_cutoff, ranges::unit);
  fields.read("single_sided", material.single_sided);
  if (const Json* map = fields.find("bump")) material.bump = textures.map(*map);
  if (const Json* map = fields.find("normal_map")) material.normal_map = textures.map(*map);
  if (const Json* map = fields.find("displacement")) material.displacement = textures.map(*map);
  fields.read("subdivisions", material.subdivisions, {0, 12});
}

void read_layers(Fields& fields, TextureReader& textures, Material& material) {
  for (const auto& [key, target] : {std::pair{"clearcoat", &material.clearcoat},
                                    {"clearcoat_roughness", &material.clearcoat_roughness},
                                    {"sheen_roughness", &material.sheen_roughness}}) {
    if (const Json* value = fields.find(key)) *target = textures.scalar(*value, ranges::unit);
  }
  if (const Json* map = fields.find("clearcoat_normal_map"))
    material.clearcoat_normal_map = textures.map(*map);
  if (const Json* value = fields.find("sheen")) material.sheen = textures.color(*value);
}

Material to_material(const Json& value, TextureReader& textures) {
  Fields fields(value);
  Material material{.name = value.pointer()};
  fields.read("name", material.name);
  read_reflection(fields, textures, material);
  read_layers(fields, textures, material);
  read_medium(fields, textures, material);
  read_surface_detail(fields, textures, material);
  fields.read("shadow_catcher", material.shadow_catcher);
  fields.finish();
  if (!material.shadow_catcher) return material;
  return {.name = material.name,
          .alpha = material.alpha,
          .alpha_cutoff = material.alpha_cutoff,
          .single_sided = material.single_sided,
          .shadow_catcher = true};
}

}  // namespace

int MaterialLibrary::add(Material material) {
  if (scene_.materials.size() >= limits::materials) {
    fail("{}: the scene has more than {} materials", scene_.source_files.front(), limits::materials);
  }
  // Growing step by step would write to twice as much fresh memory, which is most of the time that it takes.
  constexpr std::size_t many = 1024;
  if (scene_.materials.size() >= many && scene_.materials.size() == scene_.materials.capacity())
    scene_.materials.reserve(std::max(expected_, 2 * scene_.materials.size()));
  scene_.materials.push_back(std::move(material));
  return static_cast<int>(scene_.materials.size() - 1);
}

int MaterialLibrary::read(const Json& value) {
  Material material = to_material(value, textures_);
  const bool has_roughness = traits_of(material.model).has_roughness || material.metallic.value > 0;
  if (const Json* roughness = value.member("roughness"); roughness != nullptr && !has_roughness) {
    warn_(roughness->about_key(
        R"("roughness" has no effect on this model; add "model": "ggx", or use "blur")"));
  }
  return add(std::move(material));
}

void MaterialLibrary::define(const Json& list) {
  for (const Json& item : to_list(list)) {
    const int index = read(item);
    names_.define(Fields(item).require("name"), index);
    for (std::size_t i = 0; i < base_count_; ++i) {
      if (scene_.materials[i].name != scene_.materials[index].name) continue;
      scene_.materials[i] = scene_.materials[index];
      used_.insert(index);
    }
    if (base_count_ > 0) replacements_.emplace_back(index, &item);
  }
}

int MaterialLibrary::resolve(const Json& reference) {
  if (reference.is(Json::Kind::object)) return read(reference);
  if (!reference.is(Json::Kind::string)) reference.fail_expecting("a material or its name");
  return *used_.insert(static_cast<int>(names_.look_up(reference))).first;
}

void MaterialLibrary::finish() const {
  for (const auto& [index, item] : replacements_) {
    if (used_.contains(index)) continue;
    warn_(item->member("name")->about_key(
        fmt::format("the model has no material {} to replace; `glint check` lists them",
                    in_quotes(scene_.materials[index].name))));
  }
}

int MaterialLibrary::fallback(bool has_vertex_colors) {
  std::optional<int>& index = has_vertex_colors ? white_ : grey_;
  if (!index) {
    const Color color = Color::all(has_vertex_colors ? 1 : 0.6F);
    index = add({.name = has_vertex_colors ? "vertex colours" : "default",
                 .is_stand_in = !has_vertex_colors,
                 .ka = {color},
                 .kd = {color}});
  }
  return *index;
}

int MaterialLibrary::adopt(const Model& model) {
  const auto [entry, is_new] = adopted_.try_emplace(&model, static_cast<int>(scene_.materials.size()));
  if (!is_new) return entry->second;
  const int first_texture = static_cast<int>(scene_.textures.size());
  scene_.textures.insert(scene_.textures.end(), model.textures.begin(), model.textures.end());
  for (Material material : model.materials) {
    for_each_textured(material, [&](auto& member) {
      if (member.texture != no_texture) member.texture += first_texture;
    });
    add(std::move(material));
  }
  return entry->second;
}

}  // namespace glint
