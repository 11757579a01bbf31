#include "shading/environment.hpp"

#include "shading/cube_faces.hpp"
#include "shading/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Rgb cube_radiance(const EnvironmentRecord& environment, const LaneVec& direction, Mask left) {
  const Float extent = max_component(abs(direction));
  const TexelRules rules{Texture::Wrap::clamp, Texture::Wrap::clamp, {}};
  Rgb radiance = zero();
  for (std::size_t i = 0; i < cube_faces.size(); ++i) {
    const CubeFace& face = cube_faces[i];
    const Mask group = left & (dot(direction, LaneVec(face.forward)) >= extent);
    if (none(group)) continue;
    left = except(left, group);
    const Point2 at{0.5F + 0.5F * dot(direction, LaneVec(face.right)) / extent,
                    0.5F + 0.5F * dot(direction, LaneVec(face.up)) / extent};
    radiance = select(group, bilinear(environment.images[i], rules, at, 0U, group), radiance);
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

Rgb environment_radiance(const EnvironmentRecord& environment, const LaneVec& direction, Mask active) {
  if (environment.type == Environment::Type::color) return environment.color * environment.strength;
  const LaneVec local = transform_vector(environment.to_local, direction);
  Rgb radiance;
  if (environment.type == Environment::Type::gradient) {
    radiance = gradient_radiance(environment, local.y);
  } else if (environment.type == Environment::Type::cube) {
    radiance = cube_radiance(environment, local, active);
  } else {
    radiance = bilinear(environment.images[0], {Texture::Wrap::repeat, Texture::Wrap::clamp, {}},
                        panorama_coordinates(local), 0U, active);
  }
  return max(radiance, zero()) * environment.strength;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
