#include "shading/reflection.hpp"

#include "shading/layers.hpp"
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
  const Rgb own_model = by_model(m, zero(), [&](auto model, Mask own) GLINT_LAMBDA {
    return model.evaluate({tables, m, at, active & own});
  });
  return m.uses(feature::layers) ? layered_highlight(m, at, own_model) : own_model;
}

LaneVec sample_highlight(const SceneTables& tables, const MaterialLanes& m, const LaneVec& n,
                         const LaneVec& v, const Point2& random, Mask active) {
  const Directions at{n, v, n};
  const Point2 point = m.uses(feature::layers) ? point_below_layers(m, random) : random;
  const LaneVec own_model = shading_frame(m, n).to_world(
      by_model(m, LaneVec(Vec3f{0, 0, 1}), [&](auto model, Mask own) GLINT_LAMBDA {
        return model.sample({tables, m, at, active & own}, point);
      }));
  return m.uses(feature::layers) ? layered_sample(m, n, v, random, own_model) : own_model;
}

Float highlight_density(const SceneTables& tables, const MaterialLanes& m, const Directions& at,
                        Mask active) {
  const Float own_model = by_model(m, Float(0.0F), [&](auto model, Mask own) GLINT_LAMBDA {
    return model.density({tables, m, at, active & own});
  });
  return m.uses(feature::layers) ? layered_density(m, at, own_model) : own_model;
}

Float highlight_albedo(const MaterialLanes& m) {
  const Float own_model =
      by_model(m, Float(0.0F), [&](auto model, Mask /*own*/) GLINT_LAMBDA { return model.albedo(m); });
  return m.uses(feature::layers) ? layered_albedo(m, own_model) : own_model;
}

void conserve_energy(const SceneTables& tables, Mask active, MaterialLanes& m) {
  const Float room =
      m.uses(feature::layers) ? select(m.with(feature::layers), max(m.layers.below, tiny), 1.0F) : 1.0F;
  const Float scale = room / max(max_component(m.kd + m.km + m.kt), room);
  m.kd = m.kd * scale;
  m.km = m.km * scale;
  m.kt = m.kt * scale;
  Rgb taken = m.kd + m.km + m.kt;
  if (m.uses(feature::layers)) taken = taken * (1.0F / room);
  m.spare = max(one() - taken, zero());
  m.conserves_energy = true;
  if (!m.uses(feature::highlight)) return;
  const Float bound = by_model(m, Float(1.0F), [&](auto model, Mask own) GLINT_LAMBDA {
    return model.albedo_bound(tables, m, active & own);
  });
  m.ks = min(m.ks, m.spare * (1.0F / bound));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
