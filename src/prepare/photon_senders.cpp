#include "prepare/photon_senders.hpp"

#include "base/stop.hpp"
#include "shading/lookups.hpp"

namespace glint {
namespace {

/// Light is too bright for paths if this solid angle of it would give all of the scene's.
constexpr float small_solid_angle = 0.1F;

struct GlowingObject : PhotonSenders::Object {
  float radiance = 0;  ///< Of its brightest part.
};

std::vector<GlowingObject> glowing_objects(const PreparedScene& scene) {
  const auto& first_ids = scene.tables.geometry->first_ids;
  const std::vector<Emitter>& list = scene.emitters->list;
  std::vector<GlowingObject> objects;
  for (auto emitter = list.begin(); emitter != list.end();) {
    GlowingObject object{{emitter->id, *std::ranges::upper_bound(first_ids, emitter->id), {}}};
    Vec3f low = emitter->corner, high = low;
    for (; emitter != list.end() && emitter->id < object.end_id; ++emitter) {
      const LightBound part = bound_of_emitter(*emitter);
      low = min(low, part.center - part.half_size);
      high = max(high, part.center + part.half_size);
      object.bound.falling += part.falling;
      object.radiance = std::max(object.radiance, mean(emitter->radiance));
    }
    object.bound.center = (low + high) * 0.5F;
    object.bound.half_size = (high - low) * 0.5F;
    objects.push_back(object);
  }
  return objects;
}

float mean_sky_radiance(const PreparedScene& scene) {
  const Environment& sky = scene.tables.environment;
  if (!scene.sky.empty()) return scene.sky.mean();
  return sky.strength *
         mean(sky.type == Environment::Type::color ? sky.color : (sky.zenith + sky.ground) / 2);
}

/// About what a white surface in the picture would show, with no shadows.
float usual_brightness(const PreparedScene& scene, std::span<const GlowingObject> objects,
                       std::span<const Vec3f> seen) {
  const auto at = [&](Vec3f point) {
    stop_if_asked();
    float sum = mean_sky_radiance(scene);
    const auto add = [&](const LightBound& light) {
      const Vec3f offset = light.center - point;
      sum += light.steady + light.falling / std::max({dot(offset, offset) + light.softening,
                                                      dot(light.half_size, light.half_size), 1e-12F});
    };
    for (const LightRecord& light : scene.tables.lights) add(light.bound());
    for (const GlowingObject& object : objects) add(object.bound);
    return sum;
  };
  std::vector<float> values;
  for (std::size_t i = 0; i < seen.size(); i += seen.size() / 32 | 1) values.push_back(at(seen[i]));
  std::ranges::sort(values);
  return values.empty() ? at({}) : values[values.size() / 2];
}

SkyTable sky_above(float limit, const EnvironmentRecord& environment, const std::string& simd) {
  const auto read_row = GLINT_KERNEL_FOR(simd, read_sky_row);
  return {environment, [&](float v, std::span<float> brightness) {
            read_row(environment, v, brightness);
            for (float& value : brightness) value = std::max(value - limit, 0.0F);
          }};
}

}  // namespace

bool PhotonSenders::has_emitter(const Emitter& emitter) const {
  const auto object = std::ranges::upper_bound(objects, emitter.id, {}, &Object::end_id);
  return object != objects.end() && object->first_id <= emitter.id;
}

PhotonSenders choose_photon_senders(const PreparedScene& scene, std::span<const Vec3f> seen,
                                    const std::string& simd) {
  const RenderSettings& settings = scene.settings;
  PhotonSenders senders;
  if (settings.photons == 0 || settings.caustics == Caustics::paths) return senders;
  const std::vector<GlowingObject> objects = glowing_objects(scene);
  const float usual = std::max(usual_brightness(scene, objects, seen), 1e-30F);
  const bool by_paths_alone =
      settings.strategy == LightStrategy::materials && settings.caustics != Caustics::photons;
  const float limit = by_paths_alone ? std::numeric_limits<float>::infinity()
                                     : usual * static_cast<float>(pi) / small_solid_angle;
  float brightest = 0;
  for (const LightRecord& light : scene.tables.lights) {
    senders.lights.push_back(!light.has_surface || settings.caustics == Caustics::photons ||
                             mean(light.color) > limit);
    if (light.has_surface) brightest = std::max(brightest, mean(light.color));
  }
  for (const GlowingObject& object : objects) {
    if (object.radiance > limit) senders.objects.push_back(object);
    brightest = std::max(brightest, object.radiance);
  }
  if (scene.sky.peak() > limit) {
    SkyTable sun = sky_above(limit, scene.tables.environment, simd);
    // A few stars are not worth the time.
    if (sun.mean() > 0.005F * usual) {
      senders.sky = std::move(sun);
      senders.sky_limit = limit;
      brightest = std::max(brightest, scene.sky.peak());
    }
  }
  // Such a bounce hits the smallest light one time in four. No diffuse one is as dense as the least.
  senders.sharp_density = std::max(0.25F * brightest / (static_cast<float>(pi) * usual), 40.0F);
  return senders;
}

}  // namespace glint
