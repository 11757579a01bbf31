#include "shading/lights.hpp"

#include "shading/cube_faces.hpp"
#include "shading/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Rgb cube_radiance(const EnvironmentRecord& environment, const Vec& direction, Mask left) {
  const Float extent = max_component(abs(direction));
  const TexelRules rules{Texture::Wrap::clamp, Texture::Wrap::clamp, {}};
  Rgb radiance = zero();
  for (std::size_t i = 0; i < cube_faces.size(); ++i) {
    const CubeFace& face = cube_faces[i];
    const Mask group = left & (dot(direction, Vec(face.forward)) >= extent);
    if (none(group)) continue;
    left = except(left, group);
    const Point2 at{0.5F + 0.5F * dot(direction, Vec(face.right)) / extent,
                    0.5F + 0.5F * dot(direction, Vec(face.up)) / extent};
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

GLINT_INLINE Mask meet_light(const LightRecord& light, const Rays& rays, Mask active, Float& t,
                             Float& density) {
  const Vec to_light = Vec(light.position) - rays.origin;
  if (light.type == Light::Type::area) {
    const Float cosine = -dot(rays.direction, Vec(light.direction));
    t = -dot(to_light, Vec(light.direction)) / cosine;
    const Vec offset = rays.direction * t - to_light;
    active &= cosine > 1e-6F;
    for (const Vec3f& dual : light.duals) active &= abs(dot(offset, Vec(dual)) - 0.5F) <= 0.5F;
    density = t * t / (light.area * cosine);
  } else {
    const Float t_closest = dot(to_light, rays.direction);
    const Vec miss = to_light - rays.direction * t_closest;
    const Float discriminant = light.radius * light.radius - dot(miss, miss);
    active &= discriminant >= 0.0F;
    t = t_closest - sqrt(abs(discriminant));
    density = (0.5F / pi_f) / cap_of_sphere(light.radius * light.radius, dot(to_light, to_light));
  }
  return active & (t > rays.t_min);
}

/// Over the mean cosine, so that a sun of any size lights a surface that faces it alike.
GLINT_INLINE Color sun_color(const LightRecord& light) { return light.color / (1 - light.sun_cap / 2); }

}  // namespace

Float aim_at_sphere(const Vec& to_center, Float radius, const Point2& random, LightSample& sample) {
  const Float square_distance = dot(to_center, to_center);
  const Float cap = cap_of_sphere(radius * radius, square_distance);
  const Vec local = cone_direction(random, cap);
  sample.direction = Frame::around(normalized(to_center)).to_world(local);
  const Float square_miss = square_distance * (local.x * local.x + local.y * local.y);
  sample.distance =
      max(sqrt(square_distance) * local.z - sqrt(max(radius * radius - square_miss, 0.0F)), 0.0F);
  return (0.5F / pi_f) / cap;
}

void sample_soft_light(const LightRecord& light, const Vec& point, const Point2& random,
                       LightSample& sample) {
  const Vec to_light = Vec(light.position) - point;
  if (light.type == Light::Type::area) {
    sample.aim(to_light + Vec(light.edges[0]) * random.u + Vec(light.edges[1]) * random.v);
    const Float cosine = -dot(sample.direction, Vec(light.direction));
    sample.set_radiance(light.color, square(sample.distance) / (light.area * cosine), cosine > 1e-6F);
  } else if (light.type == Light::Type::sphere) {
    const Float density = aim_at_sphere(to_light, light.radius, random, sample);
    sample.set_radiance(light.color, density, dot(to_light, to_light) > light.radius * light.radius);
  } else {
    sample.direction = Frame::around(-light.direction).to_world(cone_direction(random, light.sun_cap));
    sample.distance = render_reach;
    sample.density = 0.0F;
    sample.color = sun_color(light);
  }
}

Mask find_soft_light(const LightRecord& light, const Vec& point, const Vec& direction, Mask active,
                     LightSample& sample) {
  sample.direction = direction;
  if (light.has_surface()) {
    Float density;
    active = meet_light(light, {point, direction, 0.0F, render_reach}, active, sample.distance, density);
    sample.set_radiance(light.color, density, active);
    return active;
  }
  sample = {direction, render_reach, sun_color(light), sun_density(light)};
  const Vec chord = direction + Vec(light.direction);
  return active & (0.5F * dot(chord, chord) <= light.sun_cap);
}

Mask pass_through_light(const LightRecord& light, const Rays& rays, Float t_max, Mask active,
                        Float& density) {
  Float t;
  active = meet_light(light, rays, active, t, density);
  return active & (t * (1 - light_gap) <= t_max);
}

Rgb environment_radiance(const EnvironmentRecord& environment, const Vec& direction, Mask active) {
  if (environment.type == Environment::Type::color) return environment.color * environment.strength;
  const Vec local = transform_vector(environment.to_local, direction);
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
