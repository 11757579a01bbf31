#include "prepare/materials.hpp"

#include "bvh/geometry.hpp"

namespace glint {
namespace {

std::uint32_t features_of(const Material& m, Integrator integrator) {
  const auto when = [](bool condition, std::uint32_t flags) { return condition ? flags : 0; };
  const auto present = [](const Textured<Color>& color) { return max_component(color.value) > 0; };
  bool textured = false;
  for_each_textured(m, [&](const auto& member) { textured = textured || member.texture != no_texture; });
  const bool metal = m.metallic.value > 0;
  const bool cutout =
      m.alpha.texture != no_texture || m.alpha.value < m.alpha_cutoff || m.vertex_alpha == VertexAlpha::masks;
  const ReflectionTraits& model = traits_of(m.model);
  const bool glossy = m.model != ReflectionModel::lambert && (present(m.ks) || metal || model.has_fresnel);
  const bool blended =
      m.opacity.value < 1 || m.opacity.texture != no_texture || m.vertex_alpha == VertexAlpha::blends;
  const bool transmits = present(m.kt) || m.transmission.value > 0;
  const bool solid = transmits && !m.thin;
  const bool derived = m.unlit || m.transmission.value > 0;
  const bool metal_by_ks = m.metal_by_ks && max_component(m.ks.value) > plastic_reflectance;
  return when(blended, feature::blended) | when(derived, feature::derived_terms) |
         when(glossy, feature::highlight) | when(glossy && model.has_roughness, feature::peaked) |
         when(glossy && model.anisotropic, feature::anisotropic) | when(present(m.km), feature::mirror) |
         when(transmits, feature::transmission) | when(present(m.ke) || m.unlit, feature::emission) |
         when(m.fresnel, feature::fresnel) | when(m.thin, feature::thin) |
         when(m.blur.value > 0, feature::blur) | when(m.wrap.value > 0, feature::wrap) |
         when(metal, feature::metal) | when(metal_by_ks, feature::metal_by_ks) |
         when(m.single_sided, feature::single_sided) | when(m.shadow_catcher, feature::catcher) |
         when(m.occlusion.value != 1 || m.occlusion.texture != no_texture, feature::occlusion) |
         when((metal || metal_by_ks) && integrator == Integrator::whitted, feature::mirror_metal) |
         when(solid && max_component(m.absorption + m.scattering) > 0, feature::absorption) |
         when(solid && max_component(m.scattering) > 0, feature::scattering) |
         when(solid && max_component(m.scattering) > 0 && (m.ior.value != 1 || m.subsurface_color != Color{}),
              feature::turbid) |
         when(solid && m.abbe > 0 && m.ior.value != 1, feature::dispersion) |
         when(transmits && (m.thin || (m.ior.value == 1 && m.ior.texture == no_texture)), feature::unbent) |
         when(cutout, feature::cutout) | when(textured, feature::texture) |
         when(textured || model.anisotropic, feature::coordinates) |
         when(present(m.ke) && m.ke.texture == no_texture && !cutout && !derived && !blended &&
                  m.clearcoat.value <= 0,
              feature::even_emission);
}

/// They give a highlight even to a model that has none.
std::uint32_t layer_features_of(const Material& m) {
  return (m.clearcoat.value > 0 ? feature::coat | feature::highlight | feature::peaked : 0) |
         (max_component(m.sheen.value) > 0 ? feature::sheen | feature::highlight : 0);
}

/// The value's place in the list, to which it is added if there is room; else `room`.
template <typename T>
std::uint32_t place_in(std::vector<T>& list, const T& value, std::uint32_t room) {
  const auto place = static_cast<std::uint32_t>(std::ranges::find(list, value) - list.begin());
  if (place == list.size() && place < room) list.push_back(value);
  return place;
}

std::uint32_t shadow_tint(const MaterialRecord& record, Integrator integrator, std::vector<Color>& colors) {
  // A solid absorbs up to its far side, even where that is cut away.
  if ((record.features & (feature::cutout | feature::blended)) != 0)
    return (record.features & feature::absorption) != 0 ? varying_tint : holed_tint;
  if ((record.features & feature::transmission) == 0) return 0;
  // A path tracer's light gets through solid glass by refracted paths and photons instead.
  if (integrator == Integrator::path) return (record.features & feature::unbent) != 0 ? varying_tint : 0;
  if (record.kt.texture != no_texture ||
      (record.features & (feature::absorption | feature::derived_terms)) != 0)
    return varying_tint;
  return 1U << place_in(colors, record.kt.value, std::countr_zero(varying_tint));
}

/// Most of the colour of wax or milk is light that has scattered many times, which Whitted does not follow.
void stand_in_for_subsurface(MaterialRecord& record) {
  constexpr float scattered_again = 0.85F;
  record.kd.value += record.subsurface_color * scattered_again;
  record.ka.value += record.subsurface_color * scattered_again;
}

}  // namespace

MaterialTable prepare_materials(const SceneDescription& scene, double scale) {
  MaterialTable table;
  table.records.reserve(scene.materials.size());
  for (const Material& material : scene.materials) {
    MaterialRecord& record = table.records.emplace_back(
        MaterialRecord{material, features_of(material, scene.settings.integrator)});
    if ((record.features & feature::highlight) != 0)
      record.model_bit = 1U << static_cast<int>(material.model);
    record.features |= layer_features_of(material);
    const auto in_render_space = [&](Color per_length) {
      return min(per_length.as<double>() / scale, Vec3::all(render_reach)).as<float>();
    };
    record.extinction = in_render_space(material.absorption + material.scattering);
    if (!(record.ior.value > 0)) record.ior.value = 1;
    if ((record.features & feature::dispersion) != 0)
      record.dispersion = (record.ior.value - 1) / material.abbe;
    if (scene.settings.integrator == Integrator::whitted) stand_in_for_subsurface(record);
    const bool tracked = scene.settings.nested_media || (record.features & feature::scattering) != 0;
    if (tracked && (record.features & feature::transmission) != 0 && !material.thin) {
      const Medium medium{record.ior.value,    record.extinction,
                          material.priority,   in_render_space(material.scattering),
                          material.anisotropy, record.dispersion};
      record.medium = place_in(table.media, medium, 256) % 256;
    }
    table.lets_light_through.push_back(record.features &
                                       (feature::transmission | feature::cutout | feature::blended));
    table.features |= record.features;
    table.tints.push_back(shadow_tint(record, scene.settings.integrator, table.tint_colors));
  }
  if ((table.features & feature::catcher) == 0) return table;
  for (const MaterialRecord& record : table.records) {
    const bool clear = (record.features & (feature::transmission | feature::cutout | feature::blended)) != 0;
    table.catcher_tints.push_back(record.shadow_catcher ? 1 : clear ? varying_tint : 0);
  }
  return table;
}

}  // namespace glint
