#include "integrators/lighting/direct_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// For the passes that describe first hits. They are 0 where there is none, or only a shadow catcher.
class FirstHits final : public Observer {
 public:
  explicit FirstHits(Pass pass) : pass_(pass) {}

  void arrived() override {
    const PreparedScene& scene = trace_->scene;
    Mask seen = at_->hit;
    if (any(seen) && scene.tables.uses(feature::catcher)) {
      seen = except(seen, at_->material.with(feature::catcher));
      select(seen, 1.0F, 0.0F).store(&trace_->batch.coverage[packet_->first_slot]);
    }
    if (any(seen))
      trace_->add(*packet_, only(seen, value(scene.pass_tables ? *scene.pass_tables : scene.tables, *at_)));
  }

 private:
  Rgb value(const SceneTables& tables, const Interaction& at) const {
    switch (pass_) {
      case Pass::depth: return Rgb::all(at.hits.t * static_cast<float>(1 / tables.space.scale));
      case Pass::z: return Rgb::all(along_axis(at) * static_cast<float>(1 / tables.space.scale));
      case Pass::position:
        return for_each_hit(
            tables, at, [&](const HitGroup& /*group*/, Vec3f point) { return tables.space.to_world(point); });
      case Pass::motion:
        return for_each_hit(tables, at, [&](const HitGroup& group, Vec3f point) {
          return trace_->scene.motion->shift_of(group.object, mesh_of(group), group.primitive, point);
        });
      case Pass::material: return Rgb::all(to_float(at.hits.material & material_flag::index) + 1.0F);
      case Pass::normal: return at.surface.normal;
      case Pass::id: return Rgb::all(object_numbers(tables, at));
      case Pass::uv:
        add_coordinates(tables, packet_->rays, at.hits, 0.0F, at.hit, at.surface);
        return {at.surface.coordinates.footprint.center.u, at.surface.coordinates.footprint.center.v, 0.0F};
      case Pass::albedo: return select(at.surface.fibres(), at.material.ks, albedo(at.material));
      default: return lighting_term(tables, at);
    }
  }

  static const Mesh* mesh_of(const HitGroup& group) {
    return group.placement->mesh() != nullptr ? group.placement->mesh()->mesh.get() : nullptr;
  }

  /// For what is worked out in double.
  static Rgb for_each_hit(const SceneTables& tables, const Interaction& at, const auto& value_at) {
    Rgb values = zero();
    for (const HitGroup& group : HitGroups(*tables.geometry, at.hits, at.hit)) {
      for (const int lane : EachLane(group.lane_bits))
        values.set(lane, value_at(group, at.surface.point[lane]).template as<float>());
    }
    return values;
  }

  /// A panorama has no axis.
  Float along_axis(const Interaction& at) const {
    const Lens& lens = trace_->scene.lens;
    if (lens.type != Camera::Type::perspective && lens.type != Camera::Type::orthographic) return at.hits.t;
    return dot(at.surface.point - LaneVec(lens.eye), LaneVec(lens.forward));
  }

  /// A metal has moved its share of the colour out of `kd`.
  static Rgb albedo(const MaterialLanes& m) {
    const Rgb own = m.uses(feature::literal) ? m.kd + only(m.with(feature::literal), max(m.ks, m.km)) : m.kd;
    if (!m.uses(feature::metal | feature::metal_by_ks)) return own;
    const Rgb whole = m.kd + m.facets.metal * m.facets.metallic;
    const Float by_ks = saturate((max_component(m.ks) - plastic_reflectance) / (1 - plastic_reflectance));
    return select(m.with(feature::metal), whole,
                  own + only(m.with(feature::metal_by_ks), m.ks * (by_ks / max(max_component(m.ks), tiny))));
  }

  Float object_numbers(const SceneTables& tables, const Interaction& at) const {
    Float number = 0.0F;
    for (const HitGroup& group : HitGroups(*tables.geometry, at.hits, at.hit)) {
      const std::uint32_t id = trace_->scene.ids.of(group.object, mesh_of(group), group.primitive);
      number = select(group.mask(), static_cast<float>(id), number);
    }
    return number;
  }

  Rgb lighting_term(const SceneTables& tables, const Interaction& at) const {
    const Sampler sampler = trace_->sampler(*packet_, 0);
    const LocalLighting lighting(tables, *packet_, at, sampler, trace_->counts,
                                 trace_->scene.finds_light_by_chance ? Passage::unbent : Passage::straight);
    if (pass_ == Pass::ambient) return lighting.ambient();
    LightTerms all = LightTerms::dark();
    for (std::uint32_t i = 0; i < tables.lights.size(); ++i) {
      const LightTerms terms = lighting.all_terms_of(i);
      all = {all.diffuse + terms.diffuse, all.specular + terms.specular, all.offered + terms.offered,
             all.arrived + terms.arrived};
    }
    if (pass_ == Pass::shadow) return Rgb::all(sum(all.arrived) / max(sum(all.offered), tiny));
    return pass_ == Pass::diffuse ? all.diffuse : all.specular;
  }

  Pass pass_;
};

}  // namespace

std::unique_ptr<BatchObserver> make_pass_observer(Pass pass) { return std::make_unique<FirstHits>(pass); }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
