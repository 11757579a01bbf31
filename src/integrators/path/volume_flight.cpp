#include "integrators/path/flight.hpp"
#include "shading/volumes/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

Contact* VolumeFlight::fly(const BatchTrace& trace, const PathPacket& packet, const Sight& sight,
                           const Sampler& sampler, Flight& flight) {
  const SceneTables& tables = trace.scene.tables;
  tables_ = &tables;
  packet_ = &packet;
  sampler_ = &sampler;
  contact_.find(tables, packet, sight);
  Hits& hits = contact_.hits;
  const Point2 first = sampler.draw(Use::flight, 2);
  spread_ = {first.u, first.v, sampler.draw(Use::flight, 3).u};
  channels_ = packet.weight * (1.0F / max(sum(packet.weight), tiny));
  const Mask near = near_volumes(tables, packet.rays, hits.t, packet.active);
  glow = zero();
  if (tables.uses(feature::fire)) {
    const LightStrategy strategy = trace.scene.settings.strategy;
    const Float density =
        select(strategy == LightStrategy::materials ? no_lanes() : packet.bounce_density > 0.0F,
               strategy == LightStrategy::lights ? 0.0F : packet.bounce_density, -1.0F);
    const LaneVec from = packet.bounce_point();
    const Rgb even_channels = only(flight.within, channels_);
    for (const int lane : EachLane(near)) {
      glow.set(lane, volumes::tracked_glow(tables, volume_ray(packet.rays, hits.t, packet.media, lane),
                                           {from[lane], density[lane]}, even_channels[lane],
                                           dice_of(sampler, lane).split(~std::uint64_t{0})));
    }
    glow = glow * packet.weight;
  }

  gain_ = left = one();
  flight.volume_anisotropy = 0.0F;
  std::uint32_t scattered = 0;
  for (const int lane : EachLane(near)) {
    const volumes::Flown flown = volumes::fly(tables, volume_ray(packet.rays, hits.t, packet.media, lane),
                                              {dice_of(sampler, lane), spread_[lane], channels_[lane]});
    gain_.set(lane, flown.weight);
    left.set(lane, flown.left);
    if (!flown.scatters) continue;
    scattered |= 1U << lane;
    hits.t.set(lane, flown.end);
    hits.id.set(lane, no_hit);
    flight.volume_anisotropy.set(lane, flown.anisotropy);
  }
  flight.in_volume = mask_of(scattered);
  flight.cut_short = except(flight.cut_short, flight.in_volume);
  contact_.surface.active = contact_.hit = except(contact_.hit, flight.in_volume);
  return &contact_;
}

Mask VolumeFlight::land(const Flight& flight, Interaction& at) const {
  at.weight = at.weight * gain_;
  at.missed = except(at.missed, flight.in_volume);
  return flight.in_volume;
}

Rgb VolumeFlight::gain_at(Float t, Mask active) const {
  Rgb gain = one();
  for (const int lane : EachLane(active)) {
    gain.set(lane, volumes::fly(*tables_, volume_ray(packet_->rays, t, packet_->media, lane),
                                {dice_of(*sampler_, lane), spread_[lane], channels_[lane]})
                       .weight);
  }
  return gain;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
