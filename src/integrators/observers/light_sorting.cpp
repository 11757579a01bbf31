#include "integrators/observers/light_sorting.hpp"

#include "integrators/observers/sample_parts.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

HWY_NOINLINE Float read_part(const float* channel, const RayPacket& packet) {
  if (packet.first_slot >= 0) return Float::load(channel + packet.first_slot);
  Float values = 0.0F;
  for (const int lane : EachLane(packet.active)) values.set(lane, channel[packet.slot[lane]]);
  return values;
}

Rgb read_part(const SampleParts::Channels& channels, const RayPacket& packet) {
  return {read_part(channels[0], packet), read_part(channels[1], packet), read_part(channels[2], packet)};
}

HWY_NOINLINE void add_part(float* channel, const RayPacket& packet, Mask where, const Float& values) {
  if (packet.first_slot >= 0) {
    const Float before = Float::load(channel + packet.first_slot);
    return select(where, before + values, before).store(channel + packet.first_slot);
  }
  for (const int lane : EachLane(where)) channel[packet.slot[lane]] += values[lane];
}

void add_part(SampleParts::Channels& channels, const RayPacket& packet, Mask where, const Rgb& color) {
  if (none(where)) return;
  add_part(channels[0], packet, where, color.x);
  add_part(channels[1], packet, where, color.y);
  add_part(channels[2], packet, where, color.z);
}

Mask mostly_transmits(const MaterialLanes& material) { return sum(material.kt) > sum(material.km); }

Mask on_guided_way(const SampleParts& parts, const RayPacket& packet, const TreePlace& place) {
  return packet.active & equal(BatchTrace::read(parts.guided_stream, packet), place.stream);
}

}  // namespace

Mask shows_an_image(const MaterialLanes& m) {
  // At this roughness a reflection spreads by about a degree.
  constexpr float polished = 0.11F;
  const Float sharp = select(m.blur < polished, mean(m.km + m.kt), 0.0F) +
                      select(m.with(feature::peaked) & (m.roughness < polished), mean(m.ks), 0.0F);
  return except(sharp > max(2.0F * mean(m.kd), 0.2F), m.with(feature::turbid));
}

void sort_path_light(const BatchTrace& trace, const RayPacket& packet, int depth, const Rgb& found,
                     const Rgb& diffuse, const Rgb& glossy) {
  SampleParts& parts = *trace.batch.parts;
  if (depth == 0) add_part(parts.seen, packet, packet.active, found);
  const Float bounces = read_part(parts.spread_bounces, packet);
  const Rgb share = one() - read_part(parts.glossy_share, packet);
  const Mask first = bounces < 1.0F;
  const Mask later = bounces > 1.0F;
  add_part(parts.direct, packet, except(packet.active, later), select(first, diffuse, found) * share);
  add_part(parts.indirect, packet, except(packet.active, first),
           (diffuse + glossy + only(later, found)) * share);
}

void sort_path_bounce(const BatchTrace& trace, const RayPacket& packet, const Interaction& at, Mask spread,
                      Mask passing, const Rgb& diffuse, const Rgb& weight) {
  SampleParts& parts = *trace.batch.parts;
  const Mask first = at.hit & (read_part(parts.spread_bounces, packet) < 1.0F);
  Mask guided = no_lanes();
  if (any(first)) {
    const Mask through = mostly_transmits(at.material);
    guided = first & shows_an_image(at.material) & ((through & passing) | ~(through | passing));
    const Rgb whole = max(weight, Rgb::all(tiny));
    const Rgb kept = only(spread, {saturate(diffuse.x / whole.x), saturate(diffuse.y / whole.y),
                                   saturate(diffuse.z / whole.z)});
    add_part(parts.glossy_share, packet, except(first, guided), one() - kept);
  }
  add_part(parts.spread_bounces, packet, except(at.hit & (first | spread), guided), 1.0F);
}

void sort_tree_light(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                     const Rgb& found, const Rgb& diffuse, const Rgb& ambient) {
  SampleParts& parts = *trace.batch.parts;
  if (place.depth == 0) add_part(parts.seen, packet, packet.active, found);
  const Mask guided = on_guided_way(parts, packet, place);
  add_part(parts.direct, packet, guided, diffuse);
  add_part(parts.indirect, packet, guided, ambient);
}

void sort_tree_branch(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                      const Interaction& at) {
  SampleParts& parts = *trace.batch.parts;
  const UInt next = choose(mostly_transmits(at.material), stream_of(place.stream, Use::snell_ray),
                           stream_of(place.stream, Use::mirror_ray));
  for (const int lane : EachLane(at.hit & on_guided_way(parts, packet, place) & shows_an_image(at.material)))
    parts.guided_stream[packet.slot[lane]] = next[lane];
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
