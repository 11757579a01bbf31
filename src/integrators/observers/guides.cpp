#include "integrators/observers/light_sorting.hpp"
#include "integrators/observers/sample_parts.hpp"
#include "shading/reflection.hpp"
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
  explicit GuideRays(const TraceTask& task) : task_(task), tables_(task.scene.tables) {}

  void trace(SampleBatch& batch) const {
    RayCounts uncounted;
    const BatchTrace work{task_, batch, uncounted, nullptr};
    for (int slot = 0; slot < batch.size; slot += lanes) {
      RayPacket packet;
      start_at_camera(work, slot, packet);
      Found found{zero(), zero(), zero(), zero(), zero(), 0.0F};
      for (int depth = 0; any(packet.active); ++depth) step(work, depth, packet, found);
      SampleParts::Guides& guides = batch.parts->guides;
      store(found.albedo, guides.albedo, slot);
      store(found.shine, guides.shine, slot);
      store(found.normal, guides.normal, slot);
      in_pixels(found.depth).store(guides.depth + slot);
      openness(work, packet, found).store(guides.openness + slot);
    }
  }

 private:
  struct Found {
    Rgb albedo, shine;
    LaneVec normal, point, facing;
    Float depth;
  };

  bool parallel_rays() const { return task_.scene.lens.type == Camera::Type::orthographic; }

  Float in_pixels(Float depth) const {
    return (parallel_rays() ? depth : log(max(depth, tiny))) * (1 / task_.scene.lens.pixel);
  }

  /// One short ray, which finds corners and contacts with far less noise than light does.
  Float openness(const BatchTrace& work, RayPacket& packet, const Found& found) const {
    constexpr float reach_in_pixels = 32;
    const Mask active = max_component(found.albedo) > 0.0F;
    if (none(active)) return 1.0F;
    const Float reach = (parallel_rays() ? 1.0F : found.depth) * (reach_in_pixels * task_.scene.lens.pixel);
    const Point2 random = work.sampler(packet, 0).draw(Use::bounce);
    Hits hits;
    find_hits(*tables_.geometry,
              {found.point,
               folded_above(Frame::around(found.normal).to_world(cosine_direction(random)), found.facing),
               0.0F, reach},
              active, hits);
    return select(active, hits.t / reach, 1.0F);
  }

  static void store(const LaneVec& values, SampleParts::Channels& channels, int slot) {
    constexpr float most = 1e6F;
    clamp(values.x, -most, most).store(channels[0] + slot);
    clamp(values.y, -most, most).store(channels[1] + slot);
    clamp(values.z, -most, most).store(channels[2] + slot);
  }

  Rgb background(const RayPacket& packet, const Interaction& at, Mask where) const {
    return only(where, environment_radiance(tables_.environment, packet.rays.direction, where) * at.weight);
  }

  void step(const BatchTrace& work, int depth, RayPacket& packet, Found& found) const {
    const RenderSettings& settings = task_.scene.settings;
    const bool paths = settings.integrator == Integrator::path;
    Sight sight = work.random_sight(packet, {ProbedRay::Kind::camera, depth, 0}, packet.active);
    if (!paths) sight.threshold = 0.0F;
    Interaction at(tables_, packet, sight);
    if (depth > 0 && any(at.missed)) found.shine += background(packet, at, at.missed);
    packet.active = at.hit;
    if (none(at.hit)) return;

    MaterialLanes& m = at.material;
    if (paths) conserve_energy(m);
    const Mask going =
        depth < std::min(deepest_guide, settings.max_depth) ? at.hit & shows_an_image(m) : no_lanes();
    const Mask ending = except(at.hit, going);
    found.depth += select(at.hit, at.hits.t, 0.0F);
    // What ends in the background keeps the shape of the last mirror.
    found.normal = select(at.hit, at.surface.normal, found.normal);
    found.point = select(at.hit, at.surface.above, found.point);
    found.facing = select(at.hit, at.surface.facing, found.facing);
    found.albedo += only(ending, m.kd * at.weight);
    found.shine += only(ending, (m.ks + m.km + m.kt) * at.weight);
    if (depth > 0) found.shine += only(at.hit, m.ke * at.weight);
    if (m.uses(feature::catcher) && (depth > 0 || !settings.records_coverage()))
      found.albedo += background(packet, at, at.hit & m.with(feature::catcher));
    packet.active = going;
    if (any(going)) go_on(at, packet);
  }

  static void go_on(Interaction& at, RayPacket& packet) {
    MaterialLanes& m = at.material;
    m.any_features = m.any_features.without(feature::blur);
    SpecularRays rays;
    split_specular(at.surface, m, at.boundary, packet.rays.direction, {0U, 0U, 0}, rays);
    const Mask passing = sum(rays.refracted_share) > sum(rays.reflected_share);
    packet.weight = at.weight * select(passing, rays.refracted_share, max(rays.reflected_share, m.ks));
    packet.rays = {select(passing, at.surface.below(), at.surface.above),
                   select(passing, rays.refracted, rays.reflected), 0.0F, render_reach};
    packet.media = choose(passing, at.boundary.media_after, packet.media);
    packet.cone_width = at.cone_width;
    const Float widening =
        select(has_any(at.hits.material, material_flag::curved), at.cone_width * at.hits.curvature(), 0.0F);
    packet.cone_spread = min(packet.cone_spread + select(passing, 0.5F, 2.0F) * widening, 1.0F);
  }

  TraceTask task_;
  const SceneTables& tables_;
};

class GuideTracer final : public SampleTracer {
 public:
  explicit GuideTracer(const TraceTask& task) : task_(task) {}

  void trace(SampleBatch& batch, RayCounts& /*counts*/, std::vector<ProbedRay>* /*probe*/) override {
    GuideRays(task_.for_batch(batch)).trace(batch);
  }

 private:
  TraceTask task_;
};

}  // namespace

std::unique_ptr<SampleTracer> make_guide_tracer(const TraceTask& task) {
  return std::make_unique<GuideTracer>(task);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
