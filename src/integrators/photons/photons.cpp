#include "integrators/photons/photon_pass.hpp"
#include "integrators/photons/photon_starts.hpp"
#include "integrators/rays/endurance.hpp"
#include "integrators/rays/interaction.hpp"
#include "shading/enclosure.hpp"
#include "shading/reflection.hpp"
#include "shading/volumes/lanes.hpp"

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

  PhotonShader(const PreparedScene& scene, const PhotonSenders& senders, const PhotonTargets& targets,
               const PhotonSource& source)
      : scene_(scene),
        tables_(scene.tables),
        targets_(targets),
        source_(source),
        sender_(scene, senders, source, targets.run_up),
        aim_(source, targets),
        starts_(SampleBatch::capacity) {}

  /// Appends what a batch leaves by slot, then by channel and depth, however the rays were packed.
  void trace(std::uint32_t first_photon, int size, bool is_trial, PhotonYield& yield) {
    first_photon_ = first_photon;
    size_ = size;
    any_dispersed_ = false;
    for (channel_ = 0; channel_ < (any_dispersed_ ? 3 : 1); ++channel_) trace_trees(queues_, size, *this);
    std::ranges::stable_sort(left_, {}, &Left::slot);
    for (const auto& [slot, travelled, photon] : left_) {
      const Start& start = starts_[slot];
      if (is_trial) {
        if (start.overshoots && !start.diffused)
          yield.trials.push_back({photon.position, start.origin + start.direction * travelled});
      } else if (const auto& view = source_.view;
                 !view || length(photon.position - view->center) < view->radius) {
        (start.overshoots && !start.focused ? yield.strays : yield.photons).push_back(photon);
      }
    }
    left_.clear();
  }

  void start(int first_slot, Packet& packet) {
    start_packet(first_slot, size_, packet);
    packet.travelled = 0.0F;
    packet.turns = packet.dispersed = 0U;
    const Sampler random = sampler(packet, 0);
    const Float choice = random.draw(Use::lobe, 1).u;
    LaneVec center = zero();
    Float radius = 1.0F;
    for (const int lane : EachLane(packet.active)) {
      const PhotonTarget& target = aim_.target(starts_[first_slot + lane].aimed = aim_.pick(choice[lane]));
      center.set(lane, target.center);
      radius.set(lane, target.radius);
    }
    sender_.start(random, center, radius, packet);
    for (const int lane : EachLane(packet.active)) {
      starts_[first_slot + lane].origin = packet.rays.origin[lane];
      starts_[first_slot + lane].diffused = false;
    }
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
    if (tables_.uses(feature::volume)) {
      at.weight = at.weight *
                  volume_shade(tables_, {packet.rays.origin, packet.rays.direction, 0.0F, at.hits.t}, at.hit,
                               {packet.media, Passage::unbent, nullptr, &random}, {no_lanes(), 0U, 0U});
    }
    const Float travelled = packet.travelled + at.hits.t;
    leave_photons(packet, at, travelled);
    if (generation.depth == max_layers || !at.material.uses(feature::mirror | feature::transmission)) return;

    SpecularRays rays;
    split_specular(at.surface, at.material, at.boundary, packet.rays.direction, random, rays);
    const Point2 choice = random.draw(Use::lobe);
    const Float passing_chance = mean(rays.refracted_share);
    const Float mirror_chance = mean(rays.reflected_share);
    const Mask passing = choice.u < passing_chance;
    const Mask turning = except(at.hit, passing & passes_straight(at.material, at.boundary));
    const UInt turns = packet.turns + choose(turning, 1U, 0U);
    const Float survival = select(turning, endurance(scene_.settings, packet.turns), 1.0F);
    Mask alive = at.hit & (choice.u < passing_chance + mirror_chance) & (choice.v < survival) &
                 (turns < static_cast<std::uint32_t>(scene_.settings.lit_vertices()));
    Float gain = 1.0F / (select(passing, passing_chance, mirror_chance) * survival);
    for (const int lane : EachLane(alive & turning & equal(packet.turns, 0U))) {
      Start& start = starts_[packet.slot[lane]];
      const std::size_t owner = targets_.owner_of(at.hits.id[lane]);
      start.direction = packet.rays.direction[lane];
      const auto [factor, focused] = aim_.weight(start.aimed, owner, start.origin, start.direction);
      start.overshoots = source_.overshoots_view(targets_, owner);
      start.focused = focused;
      gain.set(lane, gain[lane] * factor);
    }
    alive &= gain > 0.0F;
    if (none(alive)) return;
    if (at.material.uses(feature::blur)) {
      for (const int lane : EachLane(alive & (at.material.blur > 0.2F)))
        starts_[packet.slot[lane]].diffused = true;
    }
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
    Vec3f origin, direction;
    bool overshoots, focused;
    bool diffused;  ///< By frost, which leaves no sharp edges to focus on.
  };

  struct Left {
    std::uint32_t slot;
    float travelled;
    Photon photon;
  };

  Sampler sampler(const Packet& packet, std::uint32_t stream) const {
    const std::uint32_t own = source_.index + (static_cast<std::uint32_t>(source_.kind) << 28);
    return {hash(scene_.settings.seed) ^ hash(~own), packet.slot + first_photon_, stream};
  }

  void leave_photons(const Packet& packet, const Interaction& at, Float travelled) {
    const MaterialLanes& m = at.material;
    Rgb power = at.weight * sender_.gain_after(travelled);
    // What is not dispersed is the same for each channel, and is left whole with the first.
    Color own_channel;
    own_channel[channel_] = 1;
    power = power * select(equal(packet.dispersed, 1U), Rgb(own_channel), channel_ == 0 ? one() : zero());
    Mask reflecting = (max_component(m.kd) > 0.0F) | m.with(feature::translucent);
    if (m.uses(feature::highlight)) reflecting |= highlight_albedo(m) > 0.0F;
    const Mask typical = (max_component(m.kd) > 0.0F) | ~m.with(feature::mirror | feature::transmission);
    for (const int lane :
         EachLane(except(at.hit & reflecting & (max_component(power) > 0.0F), equal(packet.turns, 0U)))) {
      const auto set =
          static_cast<std::uint16_t>((first_photon_ + packet.slot[lane]) / (source_.photons / source_.sets));
      left_.push_back(
          {packet.slot[lane],
           travelled[lane],
           {at.surface.point[lane], at.surface.facing[lane], power[lane], -packet.rays.direction[lane], set,
            (bits(typical) >> lane & 1) != 0, sender_.can_be_hit()}});
    }
  }

  const PreparedScene& scene_;
  const SceneTables& tables_;
  const PhotonTargets& targets_;
  const PhotonSource& source_;
  PhotonStarts sender_;
  PhotonAim aim_;
  QueuePool<Packet> queues_;
  // Of the batch at hand:
  std::uint32_t first_photon_ = 0;
  int size_ = 0, channel_ = 0;
  bool any_dispersed_ = false;
  std::vector<Start> starts_;
  std::vector<Left> left_;
};

}  // namespace

std::uint32_t media_around(const SceneTables& tables, Vec3f point) {
  return tables.materials->media.size() > 1 ? enclosing_media(tables, point, first_lanes(1))[0] : 0;
}

PhotonYield trace_photons(const PreparedScene& scene, const PhotonSenders& senders,
                          const PhotonTargets& targets, const PhotonRun& run) {
  PhotonYield yield;
  // Pages that stay empty cost nothing.
  if (!run.is_trial) yield.photons.reserve(run.end - run.begin);
  PhotonShader shader(scene, senders, targets, run.source);
  for (std::uint32_t first = run.begin; first < run.end; first += SampleBatch::capacity)
    shader.trace(first, std::min<int>(run.end - first, SampleBatch::capacity), run.is_trial, yield);
  return yield;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
