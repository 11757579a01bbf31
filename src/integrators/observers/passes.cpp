#include "integrators/lighting/direct_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// For the passes that describe first hits. They are 0 where there is none.
class FirstHits final : public Observer {
 public:
  explicit FirstHits(Pass pass) : pass_(pass) {}

  void arrived() override {
    if (any(at_->hit)) trace_->add(*packet_, only(at_->hit, value(trace_->scene.tables, *at_)));
  }

 private:
  Rgb value(const SceneTables& tables, const Interaction& at) const {
    switch (pass_) {
      case Pass::depth: return Rgb::all(at.hits.t * static_cast<float>(1 / tables.space.scale));
      case Pass::normal: return at.surface.normal;
      case Pass::id: return Rgb::all(object_numbers(tables, at));
      case Pass::uv:
        add_coordinates(tables, packet_->rays, at.hits, 0.0F, at.hit, at.surface);
        return {at.surface.coordinates.footprint.center.u, at.surface.coordinates.footprint.center.v, 0.0F};
      case Pass::albedo: return at.material.kd;
      default: return lighting_term(tables, at);
    }
  }

  /// From 1.
  static Float object_numbers(const SceneTables& tables, const Interaction& at) {
    Float number = 0.0F;
    for (const HitGroup& group : HitGroups(*tables.geometry, at.hits, at.hit))
      number = select(group.mask(), static_cast<float>(group.object + 1), number);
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
