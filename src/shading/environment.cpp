#include "shading/environment.hpp"

#include "shading/cube_faces.hpp"
#include "shading/sky.hpp"
#include "shading/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Rgb map_radiance(const EnvironmentRecord& environment, std::size_t index, Texture::Wrap wrap_u, Point2 at,
                 Mask active) {
  const Mipmap& image = environment.images[index];
  const auto width = static_cast<float>(image.levels()[0].width),
             height = static_cast<float>(image.levels()[0].height);
  if (environment.rows_on_poles) at.v = (at.v * (height - 1) + 0.5F) / height;
  if (environment.nearest)
    at = {(floor(at.u * width) + 0.5F) / width, (floor(at.v * height) + 0.5F) / height};
  return bilinear(image, {wrap_u, Texture::Wrap::clamp, {}}, at, 0U, active);
}

Rgb cube_radiance(const EnvironmentRecord& environment, const LaneVec& direction, Mask left) {
  const Float extent = max_component(abs(direction));
  Rgb radiance = zero();
  for (std::size_t i = 0; i < cube_faces.size(); ++i) {
    const CubeFace& face = cube_faces[i];
    const Mask group = left & (dot(direction, LaneVec(face.forward)) >= extent);
    if (none(group)) continue;
    left = except(left, group);
    const Point2 at{0.5F + 0.5F * dot(direction, LaneVec(face.right)) / extent,
                    0.5F + 0.5F * dot(direction, LaneVec(face.up)) / extent};
    radiance = select(group, map_radiance(environment, i, Texture::Wrap::clamp, at, group), radiance);
  }
  return radiance;
}

Rgb gradient_radiance(const Environment& environment, Float height) {
  // Most of the change lies near the horizon, as in a real sky.
  const Float share = 1.0F - square(square(1.0F - min(abs(height), 1.0F)));
  return mix(environment.horizon, select(height >= 0.0F, Rgb(environment.zenith), Rgb(environment.ground)),
             share);
}

}  // namespace

// Clarberg, "Fast Equal-Area Mapping of the (Hemi)Sphere using SIMD", 2008.
Point2 equal_area_coordinates(const LaneVec& direction) {
  const LaneVec size = abs(direction);
  const Float radius = sqrt((size.x * size.x + size.y * size.y) / (1.0F + size.z));
  const Float down = 4.0F * atan2_turns(size.y, size.x) * radius, across = radius - down;
  const Mask behind = direction.z < 0.0F;
  const Float x = select(behind, 1.0F - down, across), y = select(behind, 1.0F - across, down);
  return {0.5F + 0.5F * select(direction.x < 0.0F, -x, x), 0.5F + 0.5F * select(direction.y < 0.0F, y, -y)};
}

Rgb environment_radiance(const EnvironmentRecord& environment, const LaneVec& direction, Mask active) {
  if (environment.type == Environment::Type::color) return environment.color * environment.strength;
  if (environment.sky) return sky_radiance(*environment.sky, direction);
  const LaneVec local = transform_vector(environment.to_local, direction);
  Rgb radiance;
  if (environment.type == Environment::Type::gradient) {
    radiance = gradient_radiance(environment, local.y);
  } else if (environment.type == Environment::Type::cube) {
    radiance = cube_radiance(environment, local, active);
  } else if (environment.type == Environment::Type::equal_area) {
    radiance =
        map_radiance(environment, 0, Texture::Wrap::clamp, equal_area_coordinates(normalized(local)), active);
  } else if (environment.type == Environment::Type::sum) {
    radiance = zero();
    for (const EnvironmentRecord& part : environment.summed)
      radiance += environment_radiance(part, local, active);
  } else {
    radiance = map_radiance(environment, 0, Texture::Wrap::repeat, panorama_coordinates(local), active);
  }
  return max(radiance, zero()) * Rgb(environment.tint * environment.strength);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
