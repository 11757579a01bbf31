#include "prepare/literal_materials.hpp"

#include <map>

#include "materials/coat_table.hpp"

namespace glint {
namespace {

/// The mean of the two, if neither varies.
std::optional<float> even_slope(const Textured<float>& u, const std::optional<Textured<float>>& v) {
  const Textured<float> other = v.value_or(u);
  if (u.texture != no_texture || other.texture != no_texture) return std::nullopt;
  return 0.5F * (u.value + other.value);
}

}  // namespace

MaterialDraft plain_likeness(MaterialDraft m) {
  m.metallic.value = m.blur.value = 0;
  if (m.model == ReflectionModel::principled) {
    m.clearcoat.value = 0;
    m.sheen.value = m.km.value = {};
    m.kt.value = Color::all(m.specular_transmission.value);
  }
  m.fresnel = max_component(m.kt.value) > 0;
  return m;
}

Features with_literal_model(Features features, const MaterialDraft& m, Integrator integrator) {
  const bool principled = m.model == ReflectionModel::principled;
  const bool always_rough = principled || m.slope_scale == SlopeScale::logarithmic;
  const auto slope = even_slope(m.slope, m.slope_v);
  const bool rough = always_rough || slope != 0.0F, smooth = !always_rough && !(slope >= 2 * least_slope);
  const bool glass = features.has(feature::transmission);
  if (principled ? m.roughness_anisotropy.value > 0 : m.slope_v || m.base_slope_v)
    features |= feature::coordinates;
  if (glass && rough && (principled || m.base != FacetBase::uber))
    features |= feature::blur | feature::frosted;
  if (!glass && !principled && ((smooth && m.ks.value != Color{}) || m.base == FacetBase::coated_metal))
    features |= feature::mirror;
  if (integrator == Integrator::whitted && (principled || !glass) &&
      (rough || even_slope(m.base_slope, m.base_slope_v) != 0.0F))
    features |= feature::mirror | feature::blur | feature::mirror_metal;
  return features;
}

void add_coats(MaterialTable& table) {
  std::map<CoatTable::Recipe, std::uint32_t> known;
  for (MaterialRecord& record : table.records) {
    const auto& own = record.get<part::SingleBounce>();
    if (!own.has_coat()) continue;
    // Only the light of later bounces depends on the base's slope, so a typical one will do for a texture.
    const CoatTable::Recipe recipe{even_slope(own.slope, own.slope_v),
                                   even_slope(own.base_slope, own.base_slope_v).value_or(0.2F),
                                   record.get<part::Specular>().ior.value,
                                   own.coat_thickness,
                                   own.coat_bounces,
                                   own.slope_scale,
                                   own.distribution,
                                   own.base,
                                   own.correlated_masking};
    const auto [entry, is_new] = known.try_emplace(recipe, table.coats.size());
    if (is_new) table.coats.push_back(std::make_shared<const CoatTable>(recipe));
    record.coat = entry->second;
  }
}

}  // namespace glint
