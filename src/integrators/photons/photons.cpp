#include "integrators/photons/photon_pass.hpp"
#include "integrators/rays/interaction.hpp"
#include "shading/enclosure.hpp"
#include "shading/reflection.hpp"

// The caustic map of Jensen, "Global Illumination using Photon Maps", 1996.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

struct PhotonPacket : RayPacket {
  Float travelled;
  /// How often it has been turned. Until it is, a shadow ray could have come the same way.
  UInt turns;
  UInt dispersed;  ///< 1 once its way depends on its wavelength.

  GLINT_INLINE void move_own(const PhotonPacket& from, const LaneMove& move) {
    move(from.travelled, travelled);
    move(from.turns, turns);
    move(from.dispersed, dispersed);
  }
};

/// Follows light through mirrors and glass, and leaves a photon on each matte or glossy surface after them.
class PhotonShader {
 public:
  using Packet = PhotonPacket;

  PhotonShader(const PreparedScene& scene, const PhotonTargets& targets, const PhotonSource& source)
      : scene_(scene),
        tables_(scene.tables),
        targets_(targets),
        source_(source),
        light_(scene.tables.lights[source.light]),
        aim_(light_, targets),
        starts_(SampleBatch::capacity) {
    if (const std::optional<Vec3f> center = light_.center()) media_ = media_around(tables_, *center);
  }

  /// Appends what a batch leaves by slot, then by channel and depth, however the rays were packed.
  void trace(std::uint32_t first_photon, int size, std::vector<Photon>& photons) {
    first_photon_ = first_photon;
    size_ = size;
    any_dispersed_ = false;
    for (channel_ = 0; channel_ < (any_dispersed_ ? 3 : 1); ++channel_) trace_trees(queues_, size, *this);
    std::ranges::stable_sort(left_, {}, &std::pair<std::uint32_t, Photon>::first);
    for (const auto& entry : left_) photons.push_back(entry.second);
    left_.clear();
  }

  void start(int first_slot, Packet& packet) {
    start_packet(first_slot, size_, packet);
    packet.travelled = 0.0F;
    packet.turns = packet.dispersed = 0U;
    packet.media = media_;
    const Sampler random = sampler(packet, 0);
    const Float choice = random.draw(Use::lobe, 1).u;
    LaneVec center = zero();
    Float radius = 1.0F;
    for (const int lane : EachLane(packet.active)) {
      const PhotonTarget& target = targets_.list[starts_[first_slot + lane].aimed = aim_.pick(choice[lane])];
      center.set(lane, target.center);
      radius.set(lane, target.radius);
    }
    packet.rays.t_min = 0.0F;
    packet.rays.t_max = render_reach;
    if (light_.sun() != nullptr) {
      start_from_sun(random, center, radius, packet);
    } else {
      start_from_lamp(random, center, radius, packet);
    }
    for (const int lane : EachLane(packet.active))
      starts_[first_slot + lane].origin = packet.rays.origin[lane];
    packet.active &= max_component(packet.weight) > 0.0F;
    packet.weight = packet.weight * (1.0F / static_cast<float>(source_.photons));
  }

  void shade(const Packet& packet, const Generation<Packet>& generation) {
    const Sampler random = sampler(packet, generation.stream);
    Sight sight = Sight::plain();
    if (tables_.uses(feature::blended)) sight.threshold = random.draw(Use::layer).u;
    const bool disperses = tables_.uses(feature::dispersion);
    Interaction at(tables_, packet, sight,
                   disperses ? blueness_of(channel_, sampler(packet, 0).draw(Use::wavelength)) : 0.0F);
    if (none(at.hit)) return;
    conserve_energy(at.material);
    const Float travelled = packet.travelled + at.hits.t;
    leave_photons(packet, at, travelled);
    if (generation.depth == max_layers || !at.material.uses(feature::mirror | feature::transmission)) return;

    SpecularRays rays;
    split_specular(at.surface, at.material, at.boundary, packet.rays.direction, random, rays);
    const Float choice = random.draw(Use::lobe).u;
    const Float passing_chance = mean(rays.refracted_share);
    const Float mirror_chance = mean(rays.reflected_share);
    const Mask passing = choice < passing_chance;
    const Mask turning = except(at.hit, passing & passes_straight(at.material, at.boundary));
    const UInt turns = packet.turns + choose(turning, 1U, 0U);
    Mask alive =
        at.hit & (choice < passing_chance + mirror_chance) & (turns < scene_.settings.max_depth + 1U);
    Float gain = 1.0F / select(passing, passing_chance, mirror_chance);
    for (const int lane : EachLane(alive & turning & equal(packet.turns, 0U))) {
      const Start& start = starts_[packet.slot[lane]];
      gain.set(lane, gain[lane] * aim_.weight(start.aimed, targets_.owner_of(at.hits.id[lane]), start.origin,
                                              packet.rays.direction[lane]));
    }
    alive &= gain > 0.0F;
    if (none(alive)) return;
    Packet& next = at.child(packet, generation.reflected->next(), alive, passing,
                            select(passing, rays.refracted, rays.reflected),
                            at.weight * select(passing, rays.refracted_share, rays.reflected_share) * gain);
    next.travelled = travelled;
    next.turns = turns;
    next.dispersed = packet.dispersed | choose(disperses ? at.disperses(packet) : no_lanes(), 1U, 0U);
    any_dispersed_ = any_dispersed_ || any(alive & equal(next.dispersed, 1U));
    generation.reflected->push();
  }

 private:
  struct Start {
    std::size_t aimed;  ///< The index of its target.
    Vec3f origin;
  };

  Sampler sampler(const Packet& packet, std::uint32_t stream) const {
    return {hash(scene_.settings.seed) ^ hash(~source_.light), packet.slot + first_photon_, stream};
  }

  /// Through a disc that covers the target.
  void start_from_sun(const Sampler& random, const LaneVec& center, Float radius, Packet& packet) const {
    LightSample sun;
    sample_light(light_, center, random.draw(Use::light), sun);
    const LaneVec on_disc = cosine_direction(random.draw(Use::bounce));
    const LaneVec through =
        center + Frame::around(sun.direction).to_world({on_disc.x * radius, on_disc.y * radius, 0.0F});
    packet.rays.origin = through + sun.direction * targets_.run_up;
    packet.rays.direction = -sun.direction;
    packet.weight = sun.color;
    // A plane may lie between there and the sun.
    packet.active = attenuate_again(tables_, {packet.rays.origin, sun.direction, 0.0F, render_reach},
                                    packet.active, {0U, Passage::unbent}, packet.weight);
  }

  /// Into a cone that covers the target.
  void start_from_lamp(const Sampler& random, const LaneVec& center, Float radius, Packet& packet) const {
    const Point2 place = random.draw(Use::light);
    const PhotonOrigin start =
        with_lamp(light_, PhotonOrigin{zero(), zero()},
                  [&](const auto& lamp) GLINT_LAMBDA { return photon_origin(lamp, place); });
    const LaneVec to_center = center - start.point;
    const Float distance = length(to_center);
    const LaneVec axis = select(distance > 1e-10F, normalized(to_center), LaneVec(Vec3f{0, 0, 1}));
    const Float cap = select(distance > radius, cap_of_sphere(radius * radius, distance * distance), 2.0F);
    const LaneVec direction =
        normalized(Frame::around(axis).to_world(cone_direction(random.draw(Use::bounce), cap)));
    packet.rays.origin = start.point;
    packet.rays.direction = direction;
    packet.rays.t_min = light_gap * distance;
    packet.weight = Rgb(light_.color) * with_lamp(light_, Float(1.0F), [&](const auto& lamp) GLINT_LAMBDA {
                      return intensity(lamp, dot(direction, start.normal));
                    });
  }

  void leave_photons(const Packet& packet, const Interaction& at, Float travelled) {
    const MaterialLanes& m = at.material;
    Rgb power = at.weight * with_lamp(light_, Float(1.0F), [&](const auto& lamp) GLINT_LAMBDA {
                  return photon_gain(lamp, travelled);
                });
    // What is not dispersed is the same for each channel, and is left whole with the first.
    Color own_channel;
    own_channel[channel_] = 1;
    power = power * select(equal(packet.dispersed, 1U), Rgb(own_channel), channel_ == 0 ? one() : zero());
    const Mask reflecting =
        (max_component(m.kd) > 0.0F) | (m.with(feature::highlight) & (max_component(m.spare) > 0.0F));
    Mask typical = (max_component(m.kd) > 0.0F) | ~m.with(feature::mirror | feature::transmission);
    if (targets_.has_focus)
      typical &=
          length(at.surface.point - LaneVec(targets_.list.back().center)) < targets_.list.back().radius;
    for (const int lane :
         EachLane(except(at.hit & reflecting & (max_component(power) > 0.0F), equal(packet.turns, 0U)))) {
      const auto set =
          static_cast<std::uint16_t>((first_photon_ + packet.slot[lane]) / (source_.photons / source_.sets));
      left_.emplace_back(packet.slot[lane],
                         Photon{at.surface.point[lane], at.surface.facing[lane], power[lane],
                                -packet.rays.direction[lane], set, (bits(typical) >> lane & 1) != 0});
    }
  }

  const PreparedScene& scene_;
  const SceneTables& tables_;
  const PhotonTargets& targets_;
  const PhotonSource& source_;
  const LightRecord& light_;
  PhotonAim aim_;
  std::uint32_t media_ = 0;
  QueuePool<Packet> queues_;
  // Of the batch at hand:
  std::uint32_t first_photon_ = 0;
  int size_ = 0, channel_ = 0;
  bool any_dispersed_ = false;
  std::vector<Start> starts_;
  std::vector<std::pair<std::uint32_t, Photon>> left_;  ///< With their slots.
};

}  // namespace

std::uint32_t media_around(const SceneTables& tables, Vec3f point) {
  return tables.materials.media.size() > 1 ? enclosing_media(tables, point, first_lanes(1))[0] : 0;
}

std::vector<Photon> trace_photons(const PreparedScene& scene, const PhotonTargets& targets,
                                  const PhotonRun& run) {
  std::vector<Photon> photons;
  PhotonShader shader(scene, targets, run.source);
  for (std::uint32_t first_photon = run.begin; first_photon < run.end; first_photon += SampleBatch::capacity)
    shader.trace(first_photon, std::min<int>(run.end - first_photon, SampleBatch::capacity), photons);
  return photons;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
