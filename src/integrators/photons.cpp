#include "integrators/interaction.hpp"
#include "shading/reflection.hpp"

// The caustic map of Jensen, "Global Illumination using Photon Maps", 1996.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Follows light through mirrors and glass, and leaves a photon on each diffuse surface after them.
/// RayPacket::history is the length of the way so far. It is negative while a shadow ray could have come
/// the same way, as then the light is counted already.
class PhotonShader {
 public:
  PhotonShader(const PreparedScene& scene, const PhotonSource& source, std::uint32_t first_photon, int size)
      : scene_(scene),
        stage_(scene.stage),
        source_(source),
        light_(scene.stage.lights[source.light]),
        first_photon_(first_photon),
        size_(size) {}

  void start(int first_slot, RayPacket& packet) const {
    start_packet(first_slot, size_, packet);
    const Sampler random = sampler(packet, 0);
    const Float choice = random.draw(Use::lobe, 1).u;
    Vec center = source_.targets[0].center;
    Float radius = source_.targets[0].radius;
    float passed = 0;
    for (const PhotonTarget& target : source_.targets) {
      center = select(choice >= passed, Vec(target.center), center);
      radius = select(choice >= passed, target.radius, radius);
      passed += target.chance;
    }
    packet.rays.t_min = 0.0F;
    packet.rays.t_max = render_reach;
    if (light_.type == Light::Type::directional) {
      start_from_sun(random, center, radius, packet);
    } else {
      start_from_lamp(random, center, radius, packet);
    }
    packet.active &= max_component(packet.weight) > 0.0F;
    packet.weight = packet.weight * (1.0F / static_cast<float>(source_.photons));
  }

  void shade(const RayPacket& packet, const Generation& generation) {
    Interaction at(stage_, packet, false);
    if (none(at.hit)) return;
    conserve_energy(stage_, at.hit, at.material);
    const Float travelled = abs(packet.history) + at.hits.t;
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
    const Mask straight = light_.has_surface()
                              ? no_lanes()
                              : passing & (packet.history <= 0.0F) & clear_sheets(at.material, at.boundary);
    at.child(packet, *generation.reflected, alive, passing, select(passing, rays.refracted, rays.reflected),
             at.weight * share)
        .history = select(straight, -travelled, travelled);
    generation.reflected->push();
  }

  /// By slot, then by depth, however the rays were packed.
  void collect(std::vector<Photon>& photons) {
    std::ranges::stable_sort(left_, {}, &std::pair<std::uint32_t, Photon>::first);
    for (const auto& entry : left_) photons.push_back(entry.second);
  }

 private:
  Sampler sampler(const RayPacket& packet, std::uint32_t stream) const {
    return {hash(scene_.settings.seed) ^ hash(~source_.light), packet.slot + first_photon_, stream};
  }

  /// Through a disc that covers the target.
  void start_from_sun(const Sampler& random, const Vec& center, Float radius, RayPacket& packet) const {
    LightSample sun;
    sample_soft_light(light_, center, random.draw(Use::light), sun);
    const Vec on_disc = cosine_direction(random.draw(Use::bounce));
    const Vec through =
        center + Frame::around(sun.direction).to_world({on_disc.x * radius, on_disc.y * radius, 0.0F});
    Float density = 0.0F;
    for (const PhotonTarget& target : source_.targets) {
      const Vec aside = cross(Vec(target.center) - through, sun.direction);
      const float square_radius = target.radius * target.radius;
      density += select(dot(aside, aside) <= square_radius, target.chance / (pi_f * square_radius), 0.0F);
    }
    packet.rays.origin = through + sun.direction * source_.run_up;
    packet.rays.direction = -sun.direction;
    packet.weight = sun.color * select(density > 0.0F, 1.0F / density, 0.0F);
    // A plane may lie between there and the sun.
    packet.active = attenuate(stage_, {packet.rays.origin, sun.direction, 0.0F, render_reach}, packet.active,
                              {}, packet.weight);
  }

  static Float cap_around(const Vec& to_center, Float radius) {
    const Float square_distance = dot(to_center, to_center);
    return select(square_distance > radius * radius, cap_of_sphere(radius * radius, square_distance), 2.0F);
  }

  /// Into a cone that covers the target.
  void start_from_lamp(const Sampler& random, const Vec& center, Float radius, RayPacket& packet) const {
    const Point2 place = random.draw(Use::light);
    const Vec normal = light_.type == Light::Type::sphere ? cone_direction(place, 2.0F) : light_.direction;
    Vec origin = light_.position;
    if (light_.type == Light::Type::area)
      origin += Vec(light_.edges[0]) * place.u + Vec(light_.edges[1]) * place.v;
    if (light_.type == Light::Type::sphere) origin += normal * light_.radius;
    const Float distance = length(center - origin);
    const Vec axis = select(distance > 1e-10F, normalized(center - origin), Vec(Vec3f{0, 0, 1}));
    const Vec direction = normalized(Frame::around(axis).to_world(
        cone_direction(random.draw(Use::bounce), cap_around(center - origin, radius))));
    Float density = 0.0F;
    for (const PhotonTarget& target : source_.targets) {
      const Vec to_center = Vec(target.center) - origin;
      const Float cap = cap_around(to_center, target.radius);
      // Half the squared chord between unit vectors is 1 - cos, without the cancellation.
      const Vec chord = normalized(to_center) - direction;
      density += select(0.5F * dot(chord, chord) <= cap, target.chance * (0.5F / pi_f) / cap, 0.0F);
    }
    Float intensity = 1.0F;
    if (light_.type == Light::Type::spot) intensity = spot_factor(light_, dot(direction, normal));
    if (light_.has_surface()) intensity = max(dot(direction, normal), 0.0F) * (light_.area / pi_f);
    packet.rays.origin = origin;
    packet.rays.direction = direction;
    packet.rays.t_min = light_gap * distance;
    packet.weight = Rgb(light_.color) * select(density > 0.0F, intensity / density, 0.0F);
  }

  void leave_photons(const RayPacket& packet, const Interaction& at, Float travelled) {
    Rgb power = at.weight;
    // Photons thin out with the square of the distance by themselves; the light may ask for another law.
    if (light_.type == Light::Type::point || light_.type == Light::Type::spot)
      power = power * (square(travelled) / attenuation_at(light_, travelled));
    for (const int lane :
         EachLane(at.hit & (packet.history > 0.0F) & (max_component(at.material.kd) > 0.0F))) {
      const std::uint32_t set = (first_photon_ + packet.slot[lane]) / (source_.photons / source_.sets);
      left_.emplace_back(packet.slot[lane],
                         Photon{at.surface.point[lane], at.surface.facing[lane], power[lane], set});
    }
  }

  const PreparedScene& scene_;
  const Stage& stage_;
  const PhotonSource& source_;
  const LightRecord& light_;
  std::uint32_t first_photon_;
  int size_;
  std::vector<std::pair<std::uint32_t, Photon>> left_;  ///< With their slots.
};

}  // namespace

void emit_photons(const PreparedScene& scene, QueuePool& queues, const PhotonSource& source,
                  std::uint32_t first_photon, int size, std::vector<Photon>& photons) {
  PhotonShader shader(scene, source, first_photon, size);
  trace_trees(queues, size, shader);
  shader.collect(photons);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
