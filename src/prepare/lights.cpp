#include "prepare/lights.hpp"

#include "scene/daylight.hpp"

namespace glint {
namespace {

template <std::size_t Index = 0>
LightRecord prepare_light(const Light& light, const RenderSpace& space) {
  if constexpr (Index + 1 < Light::type_names.size()) {
    if (static_cast<std::size_t>(light.type) != Index) return prepare_light<Index + 1>(light, space);
  }
  using Kind = std::variant_alternative_t<Index, LightKind>;
  const Kind kind(light, space);
  return {kind, light.color, kind.has_size() ? light.samples : 0, Kind::has_surface,
          light.visible && Kind::has_surface};
}

}  // namespace

std::vector<LightRecord> prepare_lights(const std::vector<Light>& lights, const RenderSpace& space,
                                        const std::vector<TextureRecord>& textures, bool by_solid_angle) {
  std::vector<LightRecord> records;
  records.reserve(lights.size());
  for (const Light& light : lights) {
    if (light.photometry || light.image) {
      const PatternedLight lamp(light, space, light.image ? &textures[light.image->texture] : nullptr);
      records.push_back({lamp, light.color, 0, false, false});
      continue;
    }
    auto* area = std::get_if<AreaLight>(&records.emplace_back(prepare_light(light, space)).kind);
    if (area != nullptr) area->by_solid_angle = by_solid_angle && area->is_rectangle();
  }
  return records;
}

LightGroups group_lights(std::span<const LightRecord> lights) {
  constexpr std::ptrdiff_t few = 4;
  const std::ptrdiff_t suns = std::ranges::count_if(lights, &LightRecord::sun);
  LightGroups groups;
  std::vector<LightBound> bounds;
  for (std::uint32_t i = 0; i < lights.size(); ++i) {
    const LightRecord& light = lights[i];
    if ((light.sun() != nullptr ? suns : std::ssize(lights) - suns) <= few) {
      groups.single.push_back(i);
      continue;
    }
    groups.pooled.push_back(i);
    const LightBound& bound = bounds.emplace_back(light.bound());
    groups.has_surfaces = groups.has_surfaces || light.has_surface;
    groups.has_visible = groups.has_visible || light.visible;
    groups.has_dark_sides = groups.has_dark_sides || bound.spread < 1 || !(mean(light.color) > 0);
  }
  groups.tree = LightTree(bounds);
  return groups;
}

EnvironmentRecord prepare_environment(const Environment& environment) {
  EnvironmentRecord record{environment, FloatTransform(environment.rotation.inverse()), {}, {}, {}};
  for (const auto& bitmap : environment.bitmaps) {
    if (bitmap) record.images.emplace_back(bitmap, true, false);
  }
  if (environment.type == Environment::Type::sky) record.sky = std::make_shared<const SkyModel>(environment);
  for (const Environment& part : environment.parts) record.summed.push_back(prepare_environment(part));
  return record;
}

}  // namespace glint
