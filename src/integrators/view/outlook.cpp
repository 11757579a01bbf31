#include "integrators/rays/batch_trace.hpp"
#include "shading/enclosure.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

Outlook look_out(const PreparedScene& scene, bool with_hits) {
  constexpr int side = 32;
  static_assert(side * side == SampleBatch::capacity);
  const RenderSettings& settings = scene.settings;
  const auto batch = std::make_unique<SampleBatch>();
  batch->size = side * side;
  for (int i = 0; i < batch->size; ++i) {
    batch->x[i] = i % side * (settings.width - 1) / (side - 1);
    batch->y[i] = i / side * (settings.height - 1) / (side - 1);
  }
  const Survey nothing_known;
  const BatchTrace trace{{scene, nothing_known, Sampling::center}, *batch};
  const bool one_start = scene.lens.near == 0 && scene.lens.type != Camera::Type::orthographic;
  Outlook outlook;
  for (int slot = 0; slot < batch->size; slot += lanes) {
    RayPacket packet;
    start_at_camera(trace, slot, packet);
    const Rays& rays = packet.rays;
    if (scene.tables.materials->media.size() > 1 && outlook.media && (slot == 0 || !one_start)) {
      const Mask asked = one_start ? first_lanes(1) : packet.active;
      const UInt media = enclosing_media(scene.tables, rays.origin + rays.direction * rays.t_min, asked);
      if (slot == 0) outlook.media = media[0];
      if (!MediumStack(media[0]).is_short() || any(except(asked, equal(media, outlook.media.value_or(0)))))
        outlook.media.reset();
    }
    if (!with_hits) continue;
    Hits hits;
    find_hits(*scene.tables.geometry, rays, packet.active, hits);
    const LaneVec points = rays.origin + rays.direction * hits.t;
    for (const int lane : EachLane(hits.found())) outlook.seen.push_back(points[lane]);
  }
  return outlook;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
