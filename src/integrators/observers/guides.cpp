#include "integrators/observers/guides.hpp"

#include "shading/reflection.hpp"
#include "shading/volumes/lanes.hpp"
#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Enough for a drink in a glass, behind a window.
constexpr int deepest_guide = 8;

/// Follows each sample's camera ray to the first rough surface. Where the integrators choose by chance, it
/// takes the likelier way, so that guides have no noise but that of the pixel's area and the lens.
class GuideRays {
 public:
  GuideRays(const BatchTrace& trace, bool as_paths)
      : trace_(trace), tables_(trace.scene.tables), as_paths_(as_paths) {}

  void trace(int slot) const {
    RayPacket packet;
    start_at_camera(trace_, slot, packet);
    Found found{zero(), zero(), zero(), zero(), zero(), 0.0F};
    follow(packet, found);
  }

  /// For a path's camera packet, whose hits need not be found again unless they show an image.
  void trace(RayPacket packet, const Interaction& at) const {
    Found found{zero(), zero(), zero(), zero(), zero(), 0.0F};
    packet.weight = one();
    packet.active = any(at.hit) ? going_on(0, at) : no_lanes();
    if (any(at.hit)) note(0, packet, at, except(at.hit, packet.active), no_lanes(), one(), found);
    follow(packet, found);
  }

 private:
  struct Found {
    Rgb albedo, shine;
    LaneVec normal, point, facing;
    Float depth;
  };

  void follow(RayPacket& packet, Found& found) const {
    const int slot = packet.first_slot;
    for (int depth = 0; any(packet.active); ++depth) step(depth, packet, found);
    const Rgb albedo = bounded(found.albedo), shine = bounded(found.shine), normal = bounded(found.normal);
    const Mask hit = ~(equal(normal.x, 0.0F) & equal(normal.y, 0.0F) & equal(normal.z, 0.0F));
    Samples::Plane* planes = trace_.batch.observed.data();
    store_planes(only(hit, albedo), planes + negative_plane("albedo"), slot);
    store_planes(only(hit, shine), planes + negative_plane("shine"), slot);
    store_planes(normal, planes + negative_plane("normal"), slot);
    select(hit, in_pixels(found.depth), 0.0F).store(&planes[negative_plane("depth")][slot]);
    select(hit, openness(packet, found), 0.0F).store(&planes[negative_plane("openness")][slot]);
    // Where surfaces share a pixel, its light is mostly that of the brighter one.
    select(hit, min(sum(albedo + shine) * (1.0F / 3), 1.0F) + 0.01F, 0.0F)
        .store(&planes[negative_plane("weight")][slot]);
  }

  bool parallel_rays() const { return trace_.scene.lens.type == Camera::Type::orthographic; }

  Float in_pixels(Float depth) const {
    return (parallel_rays() ? depth : log(max(depth, tiny))) * (1 / trace_.scene.lens.pixel);
  }

  /// One short ray, which finds corners and contacts with far less noise than light does.
  Float openness(RayPacket& packet, const Found& found) const {
    constexpr float reach_in_pixels = 32;
    const Mask active = max_component(found.albedo) > 0.0F;
    if (none(active) || trace_.scene.settings.denoises_quickly()) return 1.0F;
    const Float reach = (parallel_rays() ? 1.0F : found.depth) * (reach_in_pixels * trace_.scene.lens.pixel);
    const Point2 random = trace_.sampler(packet, 0).draw(Use::bounce);
    Hits hits;
    find_hits(*tables_.geometry,
              {found.point,
               folded_above(Frame::around(found.normal).to_world(cosine_direction(random)), found.facing),
               0.0F, reach},
              active, hits);
    return select(active, hits.t / reach, 1.0F);
  }

  static LaneVec bounded(const LaneVec& values) { return min(max(values, Rgb::all(-1e6F)), Rgb::all(1e6F)); }

  Rgb background(const RayPacket& packet, const Rgb& weight, Mask where) const {
    return only(where, environment_radiance(tables_.environment, packet.rays.direction, where) * weight);
  }

  /// A volume counts as a surface where it hides most of what is behind it, or where that is nothing.
  HWY_NOINLINE void add_volumes(int depth, const RayPacket& packet, Interaction& at, Found& found) const {
    const Float offsets = march_offsets(tables_, packet.rays);
    const std::uint32_t missed = bits(at.missed);
    thread_local volumes::Sighting sighting;
    std::uint32_t ended = 0;
    for (const int lane : EachLane(packet.active)) {
      const volumes::Ray ray = volume_ray(packet.rays, at.hits.t, packet.media, lane);
      sighting.look(tables_, ray, offsets[lane]);
      found.albedo.set(lane, found.albedo[lane] + sighting.scattered * packet.weight[lane]);
      if (depth > 0) found.shine.set(lane, found.shine[lane] + sighting.glow * packet.weight[lane]);
      at.weight.set(lane, at.weight[lane] * sighting.left);
      const float opacity = 1 - mean(sighting.left);
      if (!(opacity > ((missed >> lane & 1) != 0 ? 0 : 0.9F))) continue;
      const auto [t, fall] = sighting.middle(ray);
      // Only where it is dense does it have a shape to shade.
      const Vec3f normal = normalized(fall * (0.9F * opacity * opacity) - ray.direction);
      found.depth.set(lane, found.depth[lane] + t);
      found.normal.set(lane, normal);
      found.facing.set(lane, normal);
      found.point.set(lane, ray.origin + ray.direction * t);
      ended |= 1U << lane;
    }
    at.hit = except(at.hit, mask_of(ended));
    if (depth == 0 && as_paths_ && guides_see_background(trace_.scene)) {
      store_planes(background(packet, at.weight, at.missed), &trace_.batch.observed[negative_plane("seen")],
                   packet.first_slot);
    }
  }

  void step(int depth, RayPacket& packet, Found& found) const {
    Sight sight = trace_.random_sight(packet, {RayKind::camera, depth, 0}, packet.active);
    if (!as_paths_) sight.threshold = 0.0F;
    Interaction at(tables_, packet, sight);
    if (tables_.uses(feature::volume)) add_volumes(depth, packet, at, found);
    if (depth > 0 && any(at.missed)) found.shine += background(packet, at.weight, at.missed);
    packet.active = at.hit;
    if (none(at.hit)) return;

    if (as_paths_) conserve_energy(at.material);
    packet.active = going_on(depth, at);
    note(depth, packet, at, at.hit, packet.active, at.weight, found);
    if (any(packet.active)) go_on(at, packet);
  }

  Mask going_on(int depth, const Interaction& at) const {
    return depth < std::min(deepest_guide, trace_.scene.settings.depth_limit())
               ? at.hit & shows_an_image(at.material)
               : no_lanes();
  }

  void note(int depth, const RayPacket& packet, const Interaction& at, Mask hit, Mask going,
            const Rgb& weight, Found& found) const {
    const MaterialLanes& m = at.material;
    const Mask ending = except(hit, going);
    found.depth += select(hit, at.hits.t, 0.0F);
    // What ends in the background keeps the shape of the last mirror.
    found.normal = select(hit, at.surface.normal, found.normal);
    found.point = select(hit, at.surface.above, found.point);
    found.facing = select(hit, at.surface.facing, found.facing);
    found.albedo += only(ending, m.kd * weight);
    if (m.uses(feature::translucent)) found.albedo += only(ending, m.translucency * weight);
    found.shine += only(ending, (m.ks + m.km + m.kt) * weight);
    if (depth > 0) found.shine += only(hit, m.ke * weight);
    if (m.uses(feature::catcher) && (depth > 0 || !trace_.scene.settings.records_coverage()))
      found.albedo += background(packet, weight, hit & m.with(feature::catcher));
  }

  static void go_on(Interaction& at, RayPacket& packet) {
    MaterialLanes& m = at.material;
    m.any_features = m.any_features.without(feature::blur);
    SpecularRays rays;
    split_specular(at.surface, m, at.boundary, packet.rays.direction, {0U, 0U, 0}, rays);
    const Mask passing = sum(rays.refracted_share) > sum(rays.reflected_share);
    at.child(packet, packet, packet.active, passing, select(passing, rays.refracted, rays.reflected),
             at.weight * select(passing, rays.refracted_share, max(rays.reflected_share, m.ks)));
  }

  const BatchTrace& trace_;
  const SceneTables& tables_;
  bool as_paths_;
};

}  // namespace

Mask shows_an_image(const MaterialLanes& m) {
  // At this roughness a reflection spreads by about a degree.
  constexpr float polished = 0.11F;
  const Float sharp = select(m.blur < polished, mean(m.km + m.kt), 0.0F) +
                      select(m.with(feature::peaked) & (m.roughness < polished), mean(m.ks), 0.0F);
  return except(sharp > max(2.0F * mean(m.kd), 0.2F), m.with(feature::turbid));
}

bool guides_see_background(const PreparedScene& scene) {
  return scene.tables.uses(feature::volume) && !scene.settings.records_coverage() &&
         !scene.settings.hide_emitters;
}

void trace_guides(const BatchTrace& trace, bool as_paths) {
  for (int slot = 0; slot < trace.batch.size; slot += lanes) GuideRays(trace, as_paths).trace(slot);
}

void trace_guides(const BatchTrace& trace, const RayPacket& packet, const Interaction& at) {
  GuideRays(trace, true).trace(packet, at);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
