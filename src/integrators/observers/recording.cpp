#include "integrators/lighting/direct_light.hpp"
#include "integrators/path/next_event.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Writes down the rays of a batch's only sample, which stays in the first lane.
class Recorder final : public Observer {
 public:
  explicit Recorder(std::vector<ProbedRay>& tree) : tree_(tree) {}

  void start(const TraceTask& /*task*/, SampleBatch& batch) override {
    if (!batch.retraced.empty()) return;
    tree_.clear();
    channels_.clear();
  }

  /// A dispersed sample has a tree for each channel.
  void finish(const TraceTask& /*task*/, SampleBatch& batch) override {
    for (std::size_t i = 0; batch.dispersed[0] && i < tree_.size(); ++i) {
      Color kept;
      kept[channels_[i]] = 1;
      tree_[i].weight = tree_[i].weight * kept;
      tree_[i].contribution = tree_[i].contribution * kept;
    }
  }

  void arrived() override {
    channels_.push_back(trace_->batch.channel);
    tree_.push_back({.kind = place_->depth > 0 ? next_kind_.value_or(place_->kind) : place_->kind,
                     .depth = place_->depth,
                     .origin = trace_->scene.tables.space.to_world(packet_->rays.origin[0]),
                     .direction = packet_->rays.direction[0],
                     .weight = at_->weight[0]});
    if (any(at_->hit)) describe_hit(trace_->scene.tables, *at_, tree_.back().hit.emplace());
  }

  void added(Rgb weighted) override { tree_.back().contribution += weighted[0]; }
  void faded(Float share) override { hit().depth_cue = share[0]; }

  void hazed(Rgb weighted) override {
    if (max_component(weighted[0]) > 0) tree_.back().scattered = weighted[0];
  }

  void saw(Rgb color) override {
    tree_.back().background = color[0];
    if (tree_.back().hit) hit().ambient.emplace();
  }

  /// The integrator leaves out the lights that add nothing, and does not tell why.
  void shaded(const Sampler* sampler, Rgb ambient) override {
    hit().emitted = at_->material.ke[0];
    hit().ambient = ambient[0];
    const LocalLighting lighting(trace_->scene.tables, *packet_, *at_, *sampler, trace_->counts);
    for (std::uint32_t i = 0; i < trace_->scene.tables.lights.size(); ++i)
      lit(LightOrigin::light, i, lighting.all_terms_of(i));
  }

  void passed(Rgb sky, Rgb lamps) override {
    tree_.back().background = ((sky + lamps) * (1.0F / max(max_component(at_->weight), tiny)))[0];
  }

  void glowed(Rgb color) override { hit().emitted = color[0]; }

  void lit(LightOrigin source, std::size_t index, const LightTerms& terms) override {
    hit().lights.push_back({source, index, std::nullopt, terms.diffuse[0], terms.specular[0]});
    const Color offered = terms.offered[0], through = terms.arrived[0];
    if (!(max_component(offered) > 0)) return;
    // A channel that the light lacks is taken to fare like the brightest.
    Color visibility = Color::all(max_component(through) / max_component(offered));
    for (int channel = 0; channel < 3; ++channel) {
      if (offered[channel] > 0) visibility[channel] = through[channel] / offered[channel];
    }
    hit().lights.back().visibility = visibility;
  }

  void gathered(const Vertices& vertices, const DirectLight& light, Rgb /*weight*/) override {
    if (vertices.scattering != nullptr) return;
    tree_.back().scattered = light.diffuse[0];
    next_kind_ = RayKind::scattered;
  }

  void departed(const Departure& departure) override {
    next_kind_ = any(departure.bounce.spread)                      ? RayKind::scattered
                 : any(departure.alive & departure.bounce.passing) ? RayKind::refracted
                                                                   : RayKind::reflected;
  }

 private:
  ProbedHit& hit() { return *tree_.back().hit; }

  static void describe_hit(const SceneTables& tables, const Interaction& at, ProbedHit& hit) {
    const HitGroup group = *HitGroups(*tables.geometry, at.hits, at.hit).begin();
    hit.object = group.object;
    if (group.placement->mesh() != nullptr) hit.triangle = group.primitive;
    hit.material = at.surface.material[0];
    hit.distance = at.hits.t[0] / tables.space.scale;
    hit.point = tables.space.to_world(at.surface.point[0]);
    hit.normal = at.surface.normal[0];
    hit.true_normal = at.surface.facing[0];
    hit.inside = any(at.hit & at.surface.inside);
    if (at.material.uses(feature::coordinates)) {
      const TexturePoint& center = at.surface.coordinates.footprint.center;
      hit.uv = {center.u[0], center.v[0]};
    }
    hit.kd = at.material.kd[0];
    hit.ks = at.material.ks[0];
    hit.km = at.material.km[0];
    hit.kt = at.material.kt[0];
  }

  std::vector<ProbedRay>& tree_;
  std::vector<int> channels_;         ///< For each ray.
  std::optional<RayKind> next_kind_;  ///< On a path, whose rays all share a queue.
};

}  // namespace

std::unique_ptr<BatchObserver> make_recorder(std::vector<ProbedRay>& tree) {
  return std::make_unique<Recorder>(tree);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
