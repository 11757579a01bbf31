#include "integrators/rays/interaction.hpp"
#include "shading/enclosure.hpp"
#include "shading/reflection.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Follows each ray the way that most of its light comes, and appends its last hit.
void add_last_hits(const BatchTrace& trace, RayPacket packet, std::vector<Vec3f>& points) {
  constexpr int most_hits = 8;
  LaneVec last = zero();
  Mask found = no_lanes();
  for (int hit = 0; hit < most_hits && any(packet.active); ++hit) {
    Interaction at(trace.scene.tables, packet, Sight::plain());
    if (none(at.hit)) break;
    last = select(at.hit, at.surface.point, last);
    found |= at.hit;
    if (!at.material.uses(feature::mirror | feature::transmission)) break;
    conserve_energy(at.material);
    SpecularRays rays;
    split_specular(at.surface, at.material, at.boundary, packet.rays.direction, trace.sampler(packet, 0),
                   rays);
    const Float reflected = mean(rays.reflected_share), refracted = mean(rays.refracted_share);
    const Mask passing = refracted > reflected, onward = at.hit & (reflected + refracted > 0.5F);
    RayPacket next;
    packet = at.child(packet, next, onward, passing, select(passing, rays.refracted, rays.reflected), one());
  }
  for (const int lane : EachLane(found)) points.push_back(last[lane]);
}

}  // namespace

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
    if (with_hits) add_last_hits(trace, packet, outlook.seen);
  }
  return outlook;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
