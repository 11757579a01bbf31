#include "integrators/lighting/back_light.hpp"

#include "integrators/lighting/direct_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

void turn_over(Mask where, Interaction& at) {
  Surface& surface = at.surface;
  surface.above = select(where, surface.below(), surface.above);
  surface.facing = select(where, -surface.facing, surface.facing);
  surface.normal = select(where, -surface.normal, surface.normal);
  if (surface.has_vertex_data) {
    VertexData& vertices = surface.vertices;
    vertices.smooth = except(vertices.smooth, where);
    vertices.gouraud = except(vertices.gouraud, where);
  }
  at.lifted_far = except(at.lifted_far, where);
  MaterialLanes& m = at.material;
  m.kd = select(where, m.translucency, m.kd);
  for (Rgb* term : {&m.ks, &m.km, &m.kt}) *term = only(~where, *term);
  m.wrap = select(where, 0.0F, m.wrap);
  if (m.conserves_energy && m.uses(feature::highlight)) m.model_albedo = select(where, 0.0F, m.model_albedo);
  m.set_features(where, Features());
}

GLINT_INLINE Mask translucent_hits(const Interaction& at) {
  return at.hit & at.material.with(feature::translucent) & (max_component(at.material.translucency) > 0.0F);
}

}  // namespace

Float choose_side(Interaction& at, const Sampler& sampler) {
  const MaterialLanes& m = at.material;
  const Float behind = mean(m.translucency);
  const Float before = mean(m.kd + m.km + m.kt) + (m.uses(feature::highlight) ? highlight_albedo(m) : 0.0F);
  // The lamps may all be on the side that reflects less.
  const Float fair = select(before > 0.0F, clamp(behind / max(behind + before, tiny), 0.25F, 0.75F), 1.0F);
  const Float chance = select(translucent_hits(at), fair, 0.0F);
  const Mask turned = sampler.draw(Use::side).u < chance;
  turn_over(turned, at);
  return 1.0F / select(turned, chance, 1.0F - chance);
}

Rgb back_light(const BatchTrace& trace, const RayPacket& packet, Interaction& at, const Sampler& sampler) {
  const SceneTables& tables = trace.scene.tables;
  const Mask hit = at.hit, lifted_far = at.lifted_far, through = translucent_hits(at);
  if (none(through)) return zero();
  const Surface surface = at.surface;
  const MaterialLanes material = at.material;
  at.hit = through;
  turn_over(through, at);
  const LocalLighting lighting(tables, packet, at, sampler, trace.counts);
  Rgb total = zero();
  for (std::uint32_t i = 0; i < tables.lights.size(); ++i) total += lighting.all_terms_of(i).diffuse;
  at.hit = hit;
  at.lifted_far = lifted_far;
  at.surface = surface;
  at.material = material;
  trace.tell(&Observer::diffused, total);
  return total;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
