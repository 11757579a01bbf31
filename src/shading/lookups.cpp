#include "shading/lookups.hpp"

#include "shading/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

float read_texture(const TextureRecord& texture, Vec3f position, Vec2f uv) {
  return mean(look_up(texture, Footprint::point({position, uv.x, uv.y}), first_lanes(1)))[0];
}

Color read_solid_texture(const TextureRecord& texture, Vec3f position) {
  return look_up(texture, Footprint::point({position, 0.0F, 0.0F}), first_lanes(1))[0];
}

void read_sky_row(const EnvironmentRecord& environment, float v, std::span<float> brightness) {
  const auto size = static_cast<int>(brightness.size());
  for (int i = 0; i < size; i += lanes) {
    const Mask active = first_lanes(std::min(size - i, lanes));
    const LaneVec direction =
        panorama_direction({to_float(UInt::counting_from(i)) / static_cast<float>(size - 1), v});
    const Float values = mean(environment_radiance(environment, direction, active));
    for (const int lane : EachLane(active)) brightness[i + lane] = values[lane];
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
