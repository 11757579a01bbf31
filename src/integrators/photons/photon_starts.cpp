#include "integrators/photons/photon_starts.hpp"

#include "integrators/lighting/light_sources.hpp"
#include "integrators/photons/photon_pass.hpp"
#include "shading/enclosure.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

LaneVec direction_to(const LaneVec& offset) {
  return select(length(offset) > 1e-10F, normalized(offset), LaneVec(Vec3f{0, 0, 1}));
}

/// Evenly within the cone that covers a sphere.
LaneVec direction_at(const LaneVec& to_center, Float radius, const Point2& random) {
  const Float distance = length(to_center);
  const Float cap = select(distance > radius, cap_of_sphere(radius * radius, distance * distance), 2.0F);
  return normalized(Frame::around(direction_to(to_center)).to_world(cone_direction(random, cap)));
}

}  // namespace

PhotonStarts::PhotonStarts(const PreparedScene& scene, const PhotonSenders& senders,
                           const PhotonSource& source, float run_up)
    : tables_(scene.tables), senders_(senders), source_(source), run_up_(run_up) {
  if (source.kind == PhotonSource::Kind::light) light_ = &tables_.lights[source.index];
  if (source.kind != PhotonSource::Kind::object) return;
  const PhotonSenders::Object& object = senders.objects[source.index];
  emitters_ = scene.emitters->within(object.first_id, object.end_id);
  for (const Emitter& emitter : emitters_)
    power_before_.push_back(power_before_.back() + bound_of_emitter(emitter).falling);
}

void PhotonStarts::start(const Sampler& random, const LaneVec& center, Float radius, RayPacket& packet) {
  packet.rays.t_min = 0.0F;
  packet.rays.t_max = render_reach;
  if (!source_.center) return start_from_afar(random, center, radius, packet);
  if (light_ != nullptr) return start_from_lamp(random, center, radius, packet);
  start_from_object(random, center, radius, packet);
}

Float PhotonStarts::gain_after(Float travelled) const {
  if (light_ == nullptr) return 1.0F;
  return with_lamp(*light_, Float(1.0F),
                   [&](const auto& lamp) GLINT_LAMBDA { return photon_gain(lamp, travelled); });
}

/// Through a disc that covers the target.
void PhotonStarts::start_from_afar(const Sampler& random, const LaneVec& center, Float radius,
                                   RayPacket& packet) const {
  LightSample sun;
  if (light_ != nullptr) {
    sample_light(*light_, center, random.draw(Use::light), sun);
  } else {
    sample_sky(senders_.sky, tables_.environment, random.draw(Use::light), packet.active, sun);
    sun.color = sun.color * (1.0F - share_within(senders_.sky_limit, sun.color * (pi_f * sun.density)));
  }
  const LaneVec on_disc = cosine_direction(random.draw(Use::bounce));
  const LaneVec through =
      center + Frame::around(sun.direction).to_world({on_disc.x * radius, on_disc.y * radius, 0.0F});
  packet.rays.origin = through + sun.direction * run_up_;
  packet.rays.direction = -sun.direction;
  packet.weight = sun.color;
  // A plane may lie between there and the sun.
  packet.active = attenuate_again(tables_, {packet.rays.origin, sun.direction, 0.0F, render_reach},
                                  packet.active, {0U, Passage::unbent}, packet.weight);
}

void PhotonStarts::start_from_lamp(const Sampler& random, const LaneVec& center, Float radius,
                                   RayPacket& packet) {
  const Point2 place = random.draw(Use::light);
  const PhotonOrigin start =
      with_lamp(*light_, PhotonOrigin{zero(), zero()},
                [&](const auto& lamp) GLINT_LAMBDA { return photon_origin(lamp, place); });
  const LaneVec direction = direction_at(center - start.point, radius, random.draw(Use::bounce));
  packet.rays.origin = start.point;
  packet.rays.direction = direction;
  packet.rays.t_min = light_gap * length(center - start.point);
  packet.weight = Rgb(light_->color) * with_lamp(*light_, Float(1.0F), [&](const auto& lamp) GLINT_LAMBDA {
                    return intensity(lamp, dot(direction, start.normal));
                  });
  if (const auto* patterned = std::get_if<PatternedLight>(&light_->kind))
    packet.weight = packet.weight * pattern_towards(*patterned, direction, packet.active);
  // A MediumStack lasts only as long as its batch.
  if (packet.first_slot == 0) lamp_media_ = media_around(tables_, light_->center().value_or(Vec3f{}));
  packet.media = lamp_media_;
}

void PhotonStarts::start_from_object(const Sampler& random, const LaneVec& center, Float radius,
                                     RayPacket& packet) const {
  if (!(power_before_.back() > 0)) packet.active = no_lanes();
  const Point2 which = random.draw(Use::emitter), place = random.draw(Use::light);
  EmitterLanes picked;
  Float chance = 1.0F;
  for (const int lane : EachLane(packet.active)) {
    const auto after = std::upper_bound(power_before_.begin() + 1, power_before_.end() - 1,
                                        which.u[lane] * power_before_.back());
    picked.set(lane, as_placed(emitters_[after - power_before_.begin() - 1], *tables_.geometry, lane));
    chance.set(lane, static_cast<float>((*after - *(after - 1)) / power_before_.back()));
  }
  // Most of a ball's photons start on the side that faces the target.
  constexpr float facing = 0.75F;
  const LaneVec axis = direction_to(center - picked.corner), across = cross(picked.edges[0], picked.edges[1]);
  const Mask ball = picked.radius > 0.0F;
  const LaneVec normal =
      select(ball,
             select(which.v < facing, Frame::around(axis).to_world(cosine_direction(place)),
                    cone_direction(place, 2.0F)),
             across * (1.0F / max(length(across), tiny)));
  const Float area =
      select(ball, pi_f * square(picked.radius) / (facing * max(dot(normal, axis), 0.0F) + (1 - facing) / 4),
             0.5F * length(across));
  const Point2 weights = triangle_weights(place);
  const LaneVec point =
      picked.corner + normal * picked.radius + picked.edges[0] * weights.u + picked.edges[1] * weights.v;
  const LaneVec direction = direction_at(center - point, radius, random.draw(Use::bounce));
  const Float cosine = dot(direction, normal);
  // Just clear of rounding, so that a small lamp's far side still hides what glows inwards.
  const Float margin =
      0x1p-19F * (max_component(abs(point) + abs(picked.edges[0]) + abs(picked.edges[1])) + picked.radius);
  packet.rays.origin = point + normal * select(cosine > 0.0F, margin, -margin);
  packet.rays.direction = direction;
  packet.weight = picked.glow(tables_, point, -direction, 0.0F, weights, 0.0F) *
                  (abs(cosine) * area / (pi_f * max(chance, tiny)));
  if (tables_.materials->media.size() > 1)
    packet.media = enclosing_media(tables_, packet.rays.origin, packet.active);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
