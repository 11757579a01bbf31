#include "integrators/lighting/direct_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

ProbedRay& record_ray(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                      const Interaction& at) {
  const SceneTables& tables = trace.scene.tables;
  ProbedRay& ray = trace.probe->emplace_back();
  ray.kind = place.kind;
  ray.depth = place.depth;
  ray.origin = tables.space.to_world(packet.rays.origin[probed_lane]);
  ray.direction = packet.rays.direction[probed_lane];
  ray.weight = at.weight[probed_lane];
  if (none(at.hit)) return ray;

  const HitGroup group = *HitGroups(*tables.geometry, at.hits, at.hit).begin();
  ProbedHit& hit = ray.hit.emplace();
  hit.object = group.object;
  if (group.placement->mesh() != nullptr) hit.triangle = group.primitive;
  hit.material = at.surface.material[probed_lane];
  hit.distance = at.hits.t[probed_lane] / tables.space.scale;
  hit.point = tables.space.to_world(at.surface.point[probed_lane]);
  hit.normal = at.surface.normal[probed_lane];
  hit.true_normal = at.surface.facing[probed_lane];
  hit.inside = any(at.hit & at.surface.inside);
  if (at.material.uses(feature::coordinates)) {
    const TexturePoint& center = at.surface.coordinates.footprint.center;
    hit.uv = {center.u[probed_lane], center.v[probed_lane]};
  }
  hit.kd = at.material.kd[probed_lane];
  hit.ks = at.material.ks[probed_lane];
  hit.km = at.material.km[probed_lane];
  hit.kt = at.material.kt[probed_lane];
  return ray;
}

void record_light(ProbedRay& ray, ProbedLight::Source source, std::size_t index, const LightTerms& terms) {
  ProbedLight light{source, index, std::nullopt, terms.diffuse[probed_lane], terms.specular[probed_lane]};
  const Color offered = terms.offered[probed_lane];
  const Color arrived = terms.arrived[probed_lane];
  if (max_component(offered) > 0) {
    // A channel that the light lacks is taken to fare like the brightest.
    Color visibility = Color::all(max_component(arrived) / max_component(offered));
    for (int channel = 0; channel < 3; ++channel) {
      if (offered[channel] > 0) visibility[channel] = arrived[channel] / offered[channel];
    }
    light.visibility = visibility;
  }
  ray.hit->lights.push_back(light);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
