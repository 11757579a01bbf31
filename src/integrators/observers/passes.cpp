#include "integrators/lighting/direct_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Rgb object_numbers(const Geometry& geometry, const Interaction& at) {
  Float number = 0.0F;
  for (const HitGroup& group : HitGroups(geometry, at.hits, at.hit)) {
    number = select(group.mask(), static_cast<float>(group.object + 1), number);
  }
  return Rgb::all(number);
}

Rgb lighting_term(const BatchTrace& trace, const RayPacket& packet, const Interaction& at) {
  const SceneTables& tables = trace.scene.tables;
  const Sampler sampler = trace.sampler(packet, 0);
  const Passage passage =
      trace.scene.settings.integrator == Integrator::path ? Passage::unbent : Passage::straight;
  const LocalLighting lighting(tables, packet, at, sampler, trace.counts, passage);
  if (trace.pass == Pass::ambient) return lighting.ambient();
  LightTerms total = LightTerms::dark();
  for (std::uint32_t i = 0; i < tables.lights.size(); ++i) {
    const LightTerms terms = lighting.all_terms_of(i);
    total = {total.diffuse + terms.diffuse, total.specular + terms.specular, total.offered + terms.offered,
             total.arrived + terms.arrived};
  }
  if (trace.pass == Pass::shadow) return Rgb::all(sum(total.arrived) / max(sum(total.offered), tiny));
  return trace.pass == Pass::diffuse ? total.diffuse : total.specular;
}

Rgb pass_value(const BatchTrace& trace, const RayPacket& packet, Interaction& at) {
  const SceneTables& tables = trace.scene.tables;
  switch (trace.pass) {
    case Pass::depth: return Rgb::all(at.hits.t * static_cast<float>(1 / tables.space.scale));
    case Pass::normal: return at.surface.normal;
    case Pass::id: return object_numbers(*tables.geometry, at);
    case Pass::uv:
      add_coordinates(tables, packet.rays, at.hits, 0.0F, at.hit, at.surface);
      return {at.surface.coordinates.footprint.center.u, at.surface.coordinates.footprint.center.v, 0.0F};
    case Pass::albedo: return at.material.kd;
    default: return lighting_term(trace, packet, at);
  }
}

/// Shades the first hit alone.
struct PassShader {
  struct Packet : RayPacket {};

  explicit PassShader(const BatchTrace& batch_trace) : trace(batch_trace) {}
  void start(int first_slot, Packet& packet) const { start_at_camera(trace, first_slot, packet); }
  void shade(const Packet& packet, const TreePlace& /*place*/) const {
    constexpr float faintest = 0.01F;
    Interaction at(trace.scene.tables, packet, {trace.scene.lens.cull_backfaces, packet.active, faintest});
    trace.cover(packet, at.hit);
    if (any(at.hit)) trace.add(packet, only(at.hit, pass_value(trace, packet, at)));
  }

  const BatchTrace& trace;
};

}  // namespace

std::unique_ptr<SampleTracer> make_pass_tracer(const TraceTask& task) {
  return std::make_unique<TreeTracer<PassShader>>(task);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
