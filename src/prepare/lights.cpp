#include "prepare/lights.hpp"

namespace glint {
namespace {

template <std::size_t Index = 0>
LightRecord prepare_light(const Light& light, const RenderSpace& space) {
  if constexpr (Index + 1 < std::variant_size_v<LightKind>) {
    if (static_cast<std::size_t>(light.type) != Index) return prepare_light<Index + 1>(light, space);
  }
  using Kind = std::variant_alternative_t<Index, LightKind>;
  const Kind kind(light, space);
  return {kind, light.color, kind.has_size() ? light.samples : 0, Kind::has_surface,
          light.visible && Kind::has_surface};
}

}  // namespace

std::vector<LightRecord> prepare_lights(const std::vector<Light>& lights, const RenderSpace& space) {
  std::vector<LightRecord> records;
  records.reserve(lights.size());
  for (const Light& light : lights) records.push_back(prepare_light(light, space));
  return records;
}

EnvironmentRecord prepare_environment(const Environment& environment) {
  EnvironmentRecord record{environment, FloatTransform(environment.rotation.inverse()), {}};
  for (const auto& bitmap : environment.bitmaps) {
    if (bitmap) record.images.emplace_back(bitmap, true, false);
  }
  return record;
}

}  // namespace glint
