#include "integrators/whitted/bundle.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE std::uint32_t bit_if_finite(int packet, const LaneVec& points, Mask active) {
  return std::uint32_t{none(except(active, abs(sum(points)) < never))} << packet;
}

}  // namespace

void Bundle::trace(const BatchTrace& trace, std::span<const RayPacket* const> packets, bool culls_backfaces) {
  const SceneTables& tables = trace.scene.tables;
  const auto size = static_cast<int>(packets.size());
  tables_ = &tables;
  std::uint32_t finite = 0;
  for (int i = 0; i < size; ++i) {
    const Rays& rays = packets[i]->rays;
    const Mask active = packets[i]->active;
    const LaneVec end = rays.origin + rays.direction * rays.t_max;
    starts_.set(i, rays.origin, rays.origin, active);
    ends_.set(i, end, end, active);
    finite |= bit_if_finite(i, end, active);
  }
  own_.make(tables.geometry->tree, starts_.boxes(), ends_.boxes(), finite, nullptr);

  hitting_ = listed_lights_ = 0;
  for (int i = 0; i < size; ++i) {
    Contact& contact = contacts_[i];
    trace.take_up(*packets[i]);
    contact.find(tables, *packets[i], {culls_backfaces, packets[i]->active, trace.least_presence()},
                 own_.of(i));
    if (none(contact.hit)) continue;
    const Surface& surface = contact.surface;
    if (surface.has_vertex_data) {
      // Surface::shadow_origin lies between the two.
      const LaneVec lifted =
          select(surface.vertices.smooth, surface.above + surface.vertices.lift, surface.above);
      starts_.set(i, min(surface.above, lifted), max(surface.above, lifted), contact.hit);
      hitting_ |= bit_if_finite(i, lifted, contact.hit);
    } else {
      starts_.set(i, surface.above, surface.above, contact.hit);
      hitting_ |= bit_if_finite(i, surface.above, contact.hit);
    }
  }
  if (hitting_ != 0) surfaces_ = starts_.boxes();
}

void Bundle::list_light(std::uint32_t light) {
  listed_lights_ |= 1U << light;
  if (hitting_ == 0) return to_lights_[light].clear();
  // On each axis, where a shadow ray ends depends only on where it starts, and rises with that.
  const auto end_from = [&](const LaneVec& start) GLINT_LAMBDA {
    LightSample sample;
    sample_light(tables_->lights[light], start, {0.0F, 0.0F}, sample);
    return start + sample.direction * (sample.distance * (1 - light_gap));
  };
  const LaneVec low = end_from(surfaces_.low), high = end_from(surfaces_.high);
  to_lights_[light].make(tables_->geometry->tree, surfaces_, {min(low, high), max(low, high)}, hitting_,
                         tables_->materials->tints.data());
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
