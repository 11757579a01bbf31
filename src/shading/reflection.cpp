#include "shading/reflection.hpp"

#include "shading/models/beckmann.hpp"
#include "shading/models/blinn_phong.hpp"
#include "shading/models/ggx.hpp"
#include "shading/models/lafortune.hpp"
#include "shading/models/lambert.hpp"
#include "shading/models/phong.hpp"
#include "shading/models/ward.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Gives each lane what value_of(model, lanes of that model) has for it, or `result` if it has no highlight.
template <typename Value, typename ValueOf>
GLINT_INLINE Value by_model(const MaterialLanes& m, Value result, const ValueOf& value_of) {
  for_each_index<reflection_models.size()>([&](auto index) GLINT_LAMBDA {
    if ((m.any_models >> index() & 1) == 0) return;
    const Mask own = equal(m.model_bit, 1U << index());
    result = select(own, value_of(Highlight<static_cast<ReflectionModel>(index())>(), own), result);
  });
  return result;
}

}  // namespace

Rgb highlight(const SceneTables& tables, const MaterialLanes& m, const Directions& at, Mask active) {
  return by_model(m, zero(), [&](auto model, Mask own) GLINT_LAMBDA {
    return model.evaluate({tables, m, at, active & own});
  });
}

LaneVec sample_highlight(const SceneTables& tables, const MaterialLanes& m, const LaneVec& n,
                         const LaneVec& v, const Point2& random, Mask active) {
  const Directions at{n, v, n};
  return shading_frame(m, n).to_world(
      by_model(m, LaneVec(Vec3f{0, 0, 1}), [&](auto model, Mask own) GLINT_LAMBDA {
        return model.sample({tables, m, at, active & own}, random);
      }));
}

Float highlight_density(const SceneTables& tables, const MaterialLanes& m, const Directions& at,
                        Mask active) {
  return by_model(m, Float(0.0F), [&](auto model, Mask own) GLINT_LAMBDA {
    return model.density({tables, m, at, active & own});
  });
}

Float highlight_albedo(const MaterialLanes& m) {
  return by_model(m, Float(0.0F), [&](auto model, Mask /*own*/) GLINT_LAMBDA { return model.albedo(m); });
}

void conserve_energy(const SceneTables& tables, Mask active, MaterialLanes& m) {
  const Float scale = 1.0F / max(max_component(m.kd + m.km + m.kt), 1.0F);
  m.kd = m.kd * scale;
  m.km = m.km * scale;
  m.kt = m.kt * scale;
  m.spare = max(one() - (m.kd + m.km + m.kt), zero());
  m.conserves_energy = true;
  if (!m.uses(feature::highlight)) return;
  const Float bound = by_model(m, Float(1.0F), [&](auto model, Mask own) GLINT_LAMBDA {
    return model.albedo_bound(tables, m, active & own);
  });
  m.ks = min(m.ks, m.spare * (1.0F / bound));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
