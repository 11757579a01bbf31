#include "integrators/interaction.hpp"
#include "integrators/photon_pass.hpp"
#include "shading/reflection.hpp"

// The caustic map of Jensen, "Global Illumination using Photon Maps", 1996.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

struct PhotonPacket : RayPacket {
  /// The length of the way so far. It is negative while a shadow ray could have come the same way, as then
  /// the light is counted already.
  Float travelled;

  GLINT_INLINE void move_own(const PhotonPacket& from, const LaneMove& move) {
    move(from.travelled, travelled);
  }
};

/// Follows light through mirrors and glass, and leaves a photon on each diffuse surface after them.
class PhotonShader {
 public:
  using Packet = PhotonPacket;

  PhotonShader(const PreparedScene& scene, const PhotonSource& source, std::uint32_t first_photon, int size)
      : scene_(scene),
        tables_(scene.tables),
        source_(source),
        light_(scene.tables.lights[source.light]),
        first_photon_(first_photon),
        size_(size) {}

  void start(int first_slot, Packet& packet) const {
    start_packet(first_slot, size_, packet);
    packet.travelled = 0.0F;
    const Sampler random = sampler(packet, 0);
    const Float choice = random.draw(Use::lobe, 1).u;
    LaneVec center = source_.targets[0].center;
    Float radius = source_.targets[0].radius;
    float passed = 0;
    for (const PhotonTarget& target : source_.targets) {
      center = select(choice >= passed, LaneVec(target.center), center);
      radius = select(choice >= passed, target.radius, radius);
      passed += target.chance;
    }
    packet.rays.t_min = 0.0F;
    packet.rays.t_max = render_reach;
    if (light_.sun() != nullptr) {
      start_from_sun(random, center, radius, packet);
    } else {
      start_from_lamp(random, center, radius, packet);
    }
    packet.active &= max_component(packet.weight) > 0.0F;
    packet.weight = packet.weight * (1.0F / static_cast<float>(source_.photons));
  }

  void shade(const Packet& packet, const Generation<Packet>& generation) {
    Sight sight = Sight::plain();
    if (tables_.uses(feature::blended))
      sight.threshold = sampler(packet, generation.stream).draw(Use::layer).u;
    Interaction at(tables_, packet, sight);
    if (none(at.hit)) return;
    conserve_energy(tables_, at.hit, at.material);
    const Float travelled = abs(packet.travelled) + at.hits.t;
    leave_photons(packet, at, travelled);
    if (generation.depth == scene_.settings.max_depth ||
        !at.material.uses(feature::mirror | feature::transmission))
      return;

    const Sampler random = sampler(packet, generation.stream);
    SpecularRays rays;
    split_specular(at.surface, at.material, at.boundary, packet.rays.direction, random, rays);
    const Float choice = random.draw(Use::lobe).u;
    const Float passing_chance = mean(rays.refracted_share);
    const Float mirror_chance = mean(rays.reflected_share);
    const Mask passing = choice < passing_chance;
    const Mask alive = at.hit & (choice < passing_chance + mirror_chance);
    if (none(alive)) return;
    const Rgb share = select(passing, rays.refracted_share, rays.reflected_share) *
                      (1.0F / select(passing, passing_chance, mirror_chance));
    const Mask straight = light_.has_surface
                              ? no_lanes()
                              : passing & (packet.travelled <= 0.0F) & clear_sheets(at.material, at.boundary);
    at.child(packet, *generation.reflected, alive, passing, select(passing, rays.refracted, rays.reflected),
             at.weight * share)
        .travelled = select(straight, -travelled, travelled);
    generation.reflected->push();
  }

  /// By slot, then by depth, however the rays were packed.
  void collect(std::vector<Photon>& photons) {
    std::ranges::stable_sort(left_, {}, &std::pair<std::uint32_t, Photon>::first);
    for (const auto& entry : left_) photons.push_back(entry.second);
  }

 private:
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
    Float density = 0.0F;
    for (const PhotonTarget& target : source_.targets) {
      const LaneVec aside = cross(LaneVec(target.center) - through, sun.direction);
      const float square_radius = target.radius * target.radius;
      density += select(dot(aside, aside) <= square_radius, target.chance / (pi_f * square_radius), 0.0F);
    }
    packet.rays.origin = through + sun.direction * source_.run_up;
    packet.rays.direction = -sun.direction;
    packet.weight = sun.color * select(density > 0.0F, 1.0F / density, 0.0F);
    // A plane may lie between there and the sun.
    packet.active = attenuate(tables_, {packet.rays.origin, sun.direction, 0.0F, render_reach}, packet.active,
                              {0U, Passage::sheets}, packet.weight);
  }

  static Float cap_around(const LaneVec& to_center, Float radius) {
    const Float square_distance = dot(to_center, to_center);
    return select(square_distance > radius * radius, cap_of_sphere(radius * radius, square_distance), 2.0F);
  }

  /// Into a cone that covers the target.
  void start_from_lamp(const Sampler& random, const LaneVec& center, Float radius, Packet& packet) const {
    const Point2 place = random.draw(Use::light);
    const PhotonOrigin start =
        with_lamp(light_, PhotonOrigin{zero(), zero()},
                  [&](const auto& lamp) GLINT_LAMBDA { return photon_origin(lamp, place); });
    const LaneVec& origin = start.point;
    const Float distance = length(center - origin);
    const LaneVec axis = select(distance > 1e-10F, normalized(center - origin), LaneVec(Vec3f{0, 0, 1}));
    const LaneVec direction = normalized(Frame::around(axis).to_world(
        cone_direction(random.draw(Use::bounce), cap_around(center - origin, radius))));
    Float density = 0.0F;
    for (const PhotonTarget& target : source_.targets) {
      const LaneVec to_center = LaneVec(target.center) - origin;
      const Float cap = cap_around(to_center, target.radius);
      // Half the squared chord between unit vectors is 1 - cos, without the cancellation.
      const LaneVec chord = normalized(to_center) - direction;
      density += select(0.5F * dot(chord, chord) <= cap, target.chance * (0.5F / pi_f) / cap, 0.0F);
    }
    const Float strength = with_lamp(light_, Float(1.0F), [&](const auto& lamp) GLINT_LAMBDA {
      return intensity(lamp, dot(direction, start.normal));
    });
    packet.rays.origin = origin;
    packet.rays.direction = direction;
    packet.rays.t_min = light_gap * distance;
    packet.weight = Rgb(light_.color) * select(density > 0.0F, strength / density, 0.0F);
  }

  void leave_photons(const Packet& packet, const Interaction& at, Float travelled) {
    const Rgb power = at.weight * with_lamp(light_, Float(1.0F), [&](const auto& lamp) GLINT_LAMBDA {
                        return photon_gain(lamp, travelled);
                      });
    for (const int lane :
         EachLane(at.hit & (packet.travelled > 0.0F) & (max_component(at.material.kd) > 0.0F))) {
      const std::uint32_t set = (first_photon_ + packet.slot[lane]) / (source_.photons / source_.sets);
      left_.emplace_back(packet.slot[lane],
                         Photon{at.surface.point[lane], at.surface.facing[lane], power[lane], set});
    }
  }

  const PreparedScene& scene_;
  const SceneTables& tables_;
  const PhotonSource& source_;
  const LightRecord& light_;
  std::uint32_t first_photon_;
  int size_;
  std::vector<std::pair<std::uint32_t, Photon>> left_;  ///< With their slots.
};

}  // namespace

std::vector<Photon> trace_photons(const PreparedScene& scene, const PhotonSource& source, std::uint32_t begin,
                                  std::uint32_t end) {
  std::vector<Photon> photons;
  QueuePool<PhotonPacket> queues;
  for (std::uint32_t first_photon = begin; first_photon < end; first_photon += SampleBatch::capacity) {
    const int size = std::min<int>(end - first_photon, SampleBatch::capacity);
    PhotonShader shader(scene, source, first_photon, size);
    trace_trees(queues, size, shader);
    shader.collect(photons);
  }
  return photons;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
