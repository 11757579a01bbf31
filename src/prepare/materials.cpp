#include "prepare/materials.hpp"

#include <map>

#include "bvh/geometry.hpp"
#include "prepare/literal_materials.hpp"
#include "scene/fillings.hpp"

namespace glint {
namespace {

Features when(bool condition, Features features) { return condition ? features : Features(); }
bool present(const Textured<Color>& color) { return max_component(color.value) > 0; }
bool differs_from_one(const Textured<float>& value) { return value != Textured<float>{1}; }

Features lobes_of(const MaterialDraft& m) {
  const bool shines_at_slant =
      traits_of(m.model).has_fresnel && (m.grazing.value > 0 || m.iridescence.value > 0);
  const bool glossy = present(m.ks) || m.metallic.value > 0 || shines_at_slant || traits_of(m.model).literal;
  Features lobes;
  NamedHighlights::for_each([&]<typename Part>(const Part&) {
    lobes |=
        when(glossy && static_cast<std::size_t>(m.model) == ModelLobes::index_of<Part>, feature::lobe<Part>);
  });
  if (m.model == ReflectionModel::ggx && m.part::Brushed::present()) lobes = feature::lobe<part::Brushed>;
  LayerLobes::for_each([&]<typename Part>(const Part&) {
    lobes |= when(static_cast<const Part&>(m).present(), feature::lobe<Part>);
  });
  return lobes;
}

/// Changes `features` by what the facets are made of.
Features with_facets(Features features, const Material& material, const MaterialDraft& m,
                     Integrator integrator) {
  if (!features.has(feature::transmission)) features = features.without(feature::fresnel);
  if (!traits_of(m.model).has_fresnel) return features;
  const bool brushed = features.has(feature::lobe<part::Brushed>), filmed = m.iridescence.value > 0;
  // Facets whose reflection does not follow from the index reflect in place of the glass below them.
  if (filmed || (m.transmission.value > 0 && material.has<part::Substance>()))
    features = features.without(feature::fresnel) | feature::covers_glass;
  if (!features.has(feature::models)) return features;
  features |= when(material.has<part::Substance>() || brushed, feature::special_facets);
  const bool all_metal = !differs_from_one(m.metallic);
  if (integrator == Integrator::whitted) {
    const bool smooth = m.roughness.value < matte_roughness || m.roughness.texture != no_texture;
    return features | when(smooth && !all_metal && (filmed || (m.fresnel && !present(m.kt))),
                           feature::mirror_plastic | feature::mirror_metal);
  }
  // As a mirror it has no noise, and casts caustics.
  const bool polished = m.conducts() && all_metal && m.roughness.value == 0 && !brushed;
  return polished ? features.without(feature::models) | feature::mirror | feature::mirror_metal : features;
}

/// Calls visit(part) for the medium, if the material has one.
void with_medium(const Material& material, const auto& visit) {
  MediumKinds::for_each([&]<typename Part>(const Part&) {
    if (material.has<Part>()) visit(material.get<Part>());
  });
}

Features features_of(const Material& material, const MaterialDraft& m, Integrator integrator) {
  bool textured = false;
  for_each_textured(m, [&](const auto& member) { textured = textured || member.texture != no_texture; });
  const Features lobes = lobes_of(m);
  const bool metal = m.metallic.value > 0;
  const bool cutout =
      m.alpha.texture != no_texture || m.alpha.value < m.alpha_cutoff || m.vertex_alpha == VertexAlpha::masks;
  const bool blended =
      m.opacity.value < 1 || m.opacity.texture != no_texture || m.vertex_alpha == VertexAlpha::blends;
  const bool transmits = present(m.kt) || m.transmission.value > 0;
  const bool solid = transmits && m.has_inside();
  const bool translucent = m.diffuse_transmission.value > 0;
  const bool derived = m.unlit || m.transmission.value > 0 || translucent;
  const bool metal_by_ks = m.metal_by_ks && max_component(m.ks.value) > plastic_reflectance;
  bool dims = false, scatters = false;
  with_medium(material, [&](const auto& medium) {
    dims = solid && medium.dims();
    scatters = solid && medium.scatters();
  });
  const bool varies = solid && holds_varying_medium(material);
  dims = dims && !varies;
  scatters = scatters || varies;
  return lobes | when(varies, feature::volume) | when(blended, feature::blended) |
         when(derived, feature::derived_terms) | when(present(m.km), feature::mirror) |
         when(transmits, feature::transmission) | when(present(m.ke) || m.unlit, feature::emission) |
         when(m.unlit, feature::unlit) | when(m.fresnel, feature::fresnel) | when(m.thin, feature::thin) |
         when(m.blur.value > 0, feature::blur | feature::frosted) | when(m.wrap.value > 0, feature::wrap) |
         when(metal, feature::metal) | when(metal_by_ks, feature::metal_by_ks) |
         when(m.single_sided, feature::single_sided) | when(m.shadow_catcher, feature::catcher) |
         when(differs_from_one(m.occlusion), feature::occlusion) |
         when((metal || metal_by_ks) && integrator == Integrator::whitted, feature::mirror_metal) |
         when(dims, feature::absorption) | when(scatters, feature::scattering) |
         when(scatters && ((m.ior.value != 1 && !m.thin) || m.subsurface.color != Color{}), feature::turbid) |
         when(solid && !m.thin && m.abbe > 0 && m.ior.value != 1, feature::dispersion) |
         when(transmits && (m.thin || !differs_from_one(m.ior)), feature::unbent) |
         when(m.one_sided || m.flipped || m.one_sided_ke || m.relief == ReliefRule::shadowed,
              feature::sided) |
         when(m.oren_nayar.value > 0, feature::oren_nayar) | when(m.relative_ior, feature::relative_ior) |
         when(translucent, feature::translucent) | when(cutout, feature::cutout) |
         when(textured, feature::texture) |
         when(textured || traits_of(m.model).anisotropic || lobes.has(feature::anisotropic),
              feature::coordinates) |
         when(present(m.ke) && m.ke.texture == no_texture && !cutout && !derived && !blended &&
                  !lobes.has(feature::coat),
              feature::even_emission);
}

/// The value's place in the list, to which it is added if there is room; else `room`.
template <typename T>
std::uint32_t place_in(std::vector<T>& list, const T& value, std::uint32_t room) {
  const auto place = static_cast<std::uint32_t>(std::ranges::find(list, value) - list.begin());
  if (place == list.size() && place < room) list.push_back(value);
  return place;
}

std::uint32_t shadow_tint(const MaterialRecord& record, Integrator integrator, std::vector<Color>& colors) {
  const Features features = record.features;
  // A solid absorbs up to its far side, even where that is cut away.
  if (features.has(feature::cutout | feature::blended))
    return features.has(feature::absorption) ? varying_tint : holed_tint;
  if (!features.has(feature::transmission)) return 0;
  // A path tracer's light gets through solid glass by refracted paths and photons instead.
  if (integrator == Integrator::path) return features.has(feature::unbent) ? varying_tint : 0;
  if (features.has(feature::chosen | feature::literal)) return varying_tint;
  const Textured<Color>& kt = record.get<part::Specular>().kt;
  const bool pane = features.has(feature::thin) && features.has(feature::fresnel);
  if (kt.texture != no_texture || pane || features.has(feature::absorption | feature::derived_terms))
    return varying_tint;
  return 1U << place_in(colors, kt.value, std::countr_zero(varying_tint));
}

/// Hair has no other lobe, and nothing that rays go on from.
MaterialDraft only_hair(const MaterialDraft& m) {
  MaterialDraft hair =
      Material::of(m.name, static_cast<const part::Hair&>(m), static_cast<const part::Emission&>(m),
                   static_cast<const part::Presence&>(m), static_cast<const part::Relief&>(m))
          .draft();
  hair.model = m.model;
  hair.ka = m.ka;
  hair.kd = m.has_pigment() && !present(m.kd) ? Textured<Color>{Color::all(1)} : m.kd;
  hair.ks.value = Color::all(plastic_reflectance);
  hair.roughness = m.roughness;
  hair.ior = m.ior;
  return hair;
}

/// Shares the material's memory, unless the kernels need other values.
MaterialRecord record_of(const Material& material, Integrator integrator) {
  MaterialDraft m = material.draft();
  if (m.model == ReflectionModel::hair) {
    m = only_hair(m);
    return {m, features_of(m, m, integrator)};
  }
  const Features features =
      traits_of(m.model).literal
          ? with_literal_model(features_of(material, plain_likeness(m), integrator), m, integrator)
          : with_facets(features_of(material, m, integrator), material, m, integrator);
  const bool waxy = integrator == Integrator::whitted && m.subsurface.color != Color{};
  if (m.ior.value > 0 && !waxy) return {material, features};
  if (!(m.ior.value > 0)) m.ior.value = 1;
  // Most of the colour of wax or milk is light that has scattered many times, which Whitted does not follow.
  const Color scattered_again = m.subsurface.color * (waxy ? 0.85F : 0);
  m.kd.value += scattered_again;
  if (m.ka) m.ka->value += scattered_again;
  return {m, features};
}

/// The places in MaterialTable::media, by what tells most interiors apart.
using InteriorIndex = std::multimap<std::array<float, 4>, std::uint32_t>;

std::uint32_t place_of(const Interior& interior, std::vector<Interior>& media, InteriorIndex& index) {
  const Color extinction =
      interior.medium ? std::visit([](const auto& kind) { return kind.extinction; }, *interior.medium)
                      : Color{};
  const std::array key{interior.ior, extinction.x, extinction.y, extinction.z};
  for (auto [alike, end] = index.equal_range(key); alike != end; ++alike) {
    if (media[alike->second] == interior) return alike->second;
  }
  media.push_back(interior);
  return index.emplace(key, media.size() - 1)->second;
}

void add_interior(const RenderSettings& settings, double scale, MaterialRecord& record, MaterialTable& table,
                  InteriorIndex& index) {
  const part::Specular& glass = record.get<part::Specular>();
  Interior interior{glass.thin ? 1 : glass.ior.value,
                    record.features.has(feature::dispersion) ? dispersion_of(glass) : 0, glass.priority};
  if (record.features.has(feature::volume)) {
    // With the index of air, it mingles with whatever else fills the space.
    if (record.features.has(feature::unbent)) interior.priority = Interior().priority;
    record.medium = table.media.size();
    table.media.push_back(interior);
    return;
  }
  with_medium(record, [&](const auto& medium) {
    interior.medium = medium.record([&](Color per_length) {
      return min(per_length.as<double>() / scale, Vec3::all(render_reach)).as<float>();
    });
    record.own_medium = table.own_media.size();
    table.own_media.push_back(*interior.medium);
  });
  if (settings.nested_media || record.features.has(feature::scattering))
    record.medium = place_of(interior, table.media, index);
}

bool is_solid(const MaterialRecord& record) {
  return record.features.has(feature::transmission) && record.get<part::Specular>().has_inside();
}

/// Gives a mix the features of all that it may become, and the inside of the first solid among that. Its two
/// materials are finished first.
void finish_mix(const SceneDescription& scene, double scale, std::size_t index, MaterialTable& table,
                InteriorIndex& interiors) {
  const auto& own = scene.materials[index].get<part::Mix>();
  if (!own.materials().present() || table.records[index].features.has(feature::mixed)) return;
  MaterialDraft m = scene.materials[index].draft();
  bool has_medium = false;
  with_medium(scene.materials[index], [&](const auto& /*medium*/) { has_medium = true; });
  m.thin = true;
  Features within;
  for (const int part_index : {own.materials().first, own.materials().second}) {
    finish_mix(scene, scale, part_index, table, interiors);
    const MaterialRecord& other = table.records[part_index];
    within |= other.features | when(other.features.has(feature::cutout | feature::blended),
                                    feature::unbent | feature::transmission);
    if (!m.thin || !other.features.has(feature::transmission) || other.get<part::Specular>().thin) continue;
    static_cast<part::Specular&>(m) = other.get<part::Specular>();
    if (!has_medium)
      with_medium(other, [&]<typename Part>(const Part& medium) { static_cast<Part&>(m) = medium; });
  }
  m.kt = {Color::all(within.has(feature::transmission) ? 1 : 0)};
  MaterialRecord& record = table.records[index] = record_of(m, scene.settings.integrator);
  if (is_solid(record)) add_interior(scene.settings, scale, record, table, interiors);
  if (within.has(feature::emission)) record.features = record.features.without(feature::even_emission);
  // Glass that shares its surface with holes still turns light.
  record.features |= feature::mixed | when(is_solid(record), feature::mirror) |
                     within.without(feature::cutout | feature::blended | feature::single_sided |
                                    feature::catcher | feature::even_emission);
}

/// For each material, whether only Volumes have it, so that no ray meets it. Empty if there are none.
std::vector<bool> surfaceless_materials(const SceneDescription& scene) {
  const auto is_volume = [](const Object& object) { return std::holds_alternative<Volume>(object.shape); };
  if (std::ranges::none_of(scene.objects, is_volume)) return {};
  std::vector<bool> surfaceless(scene.materials.size());
  for (const bool volumes : {true, false}) {
    for (const Object& object : scene.objects) {
      if (is_volume(object) == volumes) surfaceless[object.material] = volumes;
    }
  }
  return surfaceless;
}

}  // namespace

MaterialTable prepare_materials(const SceneDescription& scene, double scale) {
  MaterialTable table;
  InteriorIndex interiors;
  table.records.reserve(scene.materials.size());
  table.tints.reserve(scene.materials.size());
  table.lets_light_through.reserve(scene.materials.size());
  constexpr Features clear = feature::transmission | feature::cutout | feature::blended;
  const std::vector<bool> surfaceless = surfaceless_materials(scene);
  for (const Material& material : scene.materials) {
    MaterialRecord& record = table.records.emplace_back(record_of(material, scene.settings.integrator));
    if (!surfaceless.empty() && surfaceless[table.records.size() - 1]) record.features = {};
    if (is_solid(record)) add_interior(scene.settings, scale, record, table, interiors);
  }
  if (std::ranges::any_of(scene.materials, &Material::has<part::SingleBounce>)) add_coats(table);
  for (std::size_t i = 0; i < table.records.size(); ++i) {
    finish_mix(scene, scale, i, table, interiors);
    const MaterialRecord& record = table.records[i];
    table.lets_light_through.push_back(record.features.has(clear) ? 1 : 0);
    // Whether the scene has volumes is for prepare_volumes to say.
    table.features |= record.features.without(feature::volume);
    table.tints.push_back(shadow_tint(record, scene.settings.integrator, table.tint_colors));
  }
  if (scene.atmosphere) table.atmosphere = table.records[*scene.atmosphere].medium;
  if (!table.features.has(feature::catcher)) return table;
  for (const MaterialRecord& record : table.records) {
    const Features features = record.features;
    table.catcher_tints.push_back(features.has(feature::catcher) ? 1
                                  : features.has(clear)          ? varying_tint
                                                                 : 0);
  }
  return table;
}

}  // namespace glint
