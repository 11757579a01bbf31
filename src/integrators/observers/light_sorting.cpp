#include "integrators/observers/guides.hpp"
#include "integrators/path/next_event.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Mask mostly_transmits(const MaterialLanes& material) { return sum(material.kt) > sum(material.km); }

/// Fills in a negative. A derived class sorts the light by the way it has come, and what it leaves is glossy.
class LightSorter : public Observer {
 public:
  explicit LightSorter(bool of_paths) : of_paths_(of_paths) {}

  void start(const TraceTask& task, SampleBatch& batch) override {
    batch.observed.resize(total(negative_channels, &Channel::planes));
    batch.light_planes = glossy;
    std::fill_n(batch.observed.begin(), glossy, Samples::Plane{});
    batch.observed[shadow] = {};
    if (batch.retraced.empty()) on_glass_ = {};
    shares_hits_ = of_paths_ && !task.scene.tables.uses(feature::absorption | feature::scattering);
    if (batch.retraced.empty() && !shares_hits_) trace_guides({task, batch}, of_paths_);
  }

  void arrived() override {
    if (shares_hits_ && place_->depth == 0 && trace_->batch.retraced.empty())
      trace_guides(*trace_, *packet_, *at_);
    if (place_->depth == 0 && place_->layer == 0 && trace_->batch.retraced.empty() &&
        trace_->scene.tables.uses(feature::volume))
      mark_volumes();
    if (place_->depth > 0 || !trace_->sees_page() || !trace_->batch.retraced.empty() || none(at_->hit))
      return;
    for (const int lane : EachLane(at_->hit & at_->material.with(feature::transmission)))
      on_glass_[packet_->slot[lane]] = 1;
  }

  void shadowed(Float coverage) override {
    float* part = &trace_->batch.observed[shadow][packet_->first_slot];
    (Float::load(part) + coverage).store(part);
  }

  void finish(const TraceTask& task, SampleBatch& batch) override {
    Samples::Plane* planes = batch.observed.data();
    for (int slot = 0; slot < batch.size; slot += lanes) {
      // How clear glass is has noise as a shadow has. The little that stays solid keeps its light.
      const Float coverage = Float::load(&batch.coverage[slot]);
      const Float shade = select(Float::load(&on_glass_[slot]) > 0.0F, coverage * (1 - 0x1p-12F),
                                 Float::load(&planes[shadow][slot]));
      const Mask counts = task.scene.settings.records_coverage() ? coverage > 0.0F : ~no_lanes();
      select(counts, coverage - shade, 0.0F).store(&planes[negative_plane("solid")][slot]);
      store_planes(Rgb::all(select(counts & (shade > 0.0F), shade, 0.0F)), planes + shadow, slot);
      Rgb rest = load_planes(batch.color, slot);
      const Mask bright = counts & (max_component(abs(rest)) > 0.0F);
      for (const int part : {seen, direct, indirect, glossy}) {
        const Rgb light = within_reason(part == glossy ? rest : load_planes(planes + part, slot));
        store_planes(only(bright, light), planes + part, slot);
        rest = rest - light;
      }
    }
  }

 protected:
  static constexpr int seen = negative_plane("seen"), direct = negative_plane("direct"),
                       indirect = negative_plane("indirect"), glossy = negative_plane("glossy"),
                       shadow = negative_plane("shadow");

  HWY_NOINLINE void add(Samples::Plane* planes, Mask where, const Rgb& values) const {
    if (any(where)) add_to_planes(planes, *packet_, where, values);
  }
  void add(int part, Mask where, const Rgb& light) const { add(&trace_->batch.observed[part], where, light); }
  void add_if_seen(const Rgb& light) const {
    if (place_->depth == 0) add(seen, packet_->active, light);
  }

 private:
  /// Their alpha has noise, as that of glass has.
  void mark_volumes() {
    if (!of_paths_ || !trace_->scene.settings.records_coverage()) return;
    const Mask solid = any(at_->hit) ? except(at_->hit, at_->material.with(feature::catcher)) : no_lanes();
    const Rgb albedo = load_planes(&trace_->batch.observed[negative_plane("albedo")], packet_->first_slot);
    for (const int lane : EachLane(except(packet_->active, solid) & (sum(albedo) > 0.0F)))
      on_glass_[packet_->slot[lane]] = 1;
  }

  /// NaN becomes 0, and the filter's squares stay finite.
  static Rgb within_reason(const Rgb& light) {
    const auto bounded = [](Float value)
                             GLINT_LAMBDA { return select(value > 0.0F, min(value, 1e9F), 0.0F); };
    return {bounded(light.x), bounded(light.y), bounded(light.z)};
  }

  bool of_paths_;
  bool shares_hits_ = false;   ///< Whether the guides start from the integrator's first hits.
  Samples::Plane on_glass_{};  ///< 1 for the samples whose first hit may be clear.
};

class TreeSorter final : public LightSorter {
 public:
  TreeSorter() : LightSorter(false) {}

  /// The other channels of a dispersed sample keep to the ray at which the first has ended.
  void start(const TraceTask& task, SampleBatch& batch) override {
    LightSorter::start(task, batch);
    if (batch.retraced.empty()) return guided_streams_.fill(0);
    if (batch.channel == 1) first_streams_ = guided_streams_;
    for (int i = 0; i < batch.size; ++i) guided_streams_[i] = first_streams_[batch.retraced[i]];
  }

  void caught(Rgb weighted) override { add(direct, on_guided_way(), weighted); }

  void saw(Rgb color) override {
    add_if_seen(color * at_->weight);
    diffuse_ = zero();
  }

  void diffused(Rgb color) override { diffuse_ += color; }

  void shaded(const Sampler* /*sampler*/, Rgb ambient) override {
    const Interaction& at = *at_;
    const Rgb weight = trace_->scene.tables.uses(feature::blended) ? at.weight * at.opacity : at.weight;
    const Mask guided = at.hit & on_guided_way();
    add_if_seen(only(at.hit, at.material.ke * weight));
    add(direct, guided, diffuse_ * weight);
    add(indirect, guided, ambient * weight);
    const UInt next = choose(mostly_transmits(at.material), stream_of(place_->stream, Use::snell_ray),
                             stream_of(place_->stream, Use::mirror_ray));
    for (const int lane : EachLane(guided & shows_an_image(at.material)))
      guided_streams_[packet_->slot[lane]] = next[lane];
  }

 private:
  Mask on_guided_way() const {
    return packet_->active & equal(BatchTrace::read(guided_streams_.data(), *packet_), place_->stream);
  }

  Rgb diffuse_;
  /// For each sample, the ray of its tree that goes the guides' way.
  std::array<std::uint32_t, SampleBatch::capacity> guided_streams_{}, first_streams_{};
};

class PathSorter final : public LightSorter {
 public:
  PathSorter() : LightSorter(true) {}

  void start(const TraceTask& task, SampleBatch& batch) override {
    LightSorter::start(task, batch);
    spread_bounces_ = {};
    glossy_share_ = {};
  }

  void caught(Rgb weighted) override { sort(zero(), weighted, zero()); }

  void met(const PathPacket& /*packet*/, Rgb /*sky*/, Rgb /*lamps*/, Rgb clamped) override {
    add_if_seen(clamped - calm_background());
    if (any(packet_->active & ~equal(sum(abs(clamped)), 0.0F))) sort(clamped, zero(), zero());
  }

  void gathered(const Vertices& vertices, const DirectLight& light, Rgb weight) override {
    sort(zero(), light.diffuse * weight, light.glossy * weight);
    // The guides take a volume for a matte surface.
    for (const int lane : EachLane(vertices.active & vertices.haze.in_volume))
      ++spread_bounces_[packet_->slot[lane]];
  }

  void departed(const Departure& departure) override {
    const Interaction& at = *at_;
    const Scattering::Bounce& bounce = departure.bounce;
    const Mask first = at.hit & (read(spread_bounces_) < 1.0F);
    Mask guided = no_lanes();
    if (any(first)) {
      const Mask through = mostly_transmits(at.material);
      guided =
          first & shows_an_image(at.material) & ((through & bounce.passing) | ~(through | bounce.passing));
      const Rgb diffuse = departure.scattering.matte(bounce.direction, bounce.spread) *
                          departure.white_weight(at.surface),
                whole = max(bounce.weight, Rgb::all(tiny));
      const Rgb kept = only(bounce.spread, {saturate(diffuse.x / whole.x), saturate(diffuse.y / whole.y),
                                            saturate(diffuse.z / whole.z)});
      add(glossy_share_.data(), except(first, guided), one() - kept);
    }
    for (const int lane : EachLane(except(at.hit & (first | bounce.spread), guided)))
      ++spread_bounces_[packet_->slot[lane]];
  }

 private:
  HWY_NOINLINE Float read(const Samples::Plane& plane) const {
    return BatchTrace::read(plane.data(), *packet_);
  }

  /// Camera rays get through volumes by chance. This gives their samples the background that the guides have
  /// seen there instead, and returns what it replaces.
  Rgb calm_background() const {
    const SceneTables& tables = trace_->scene.tables;
    if (place_->depth > 0 || !trace_->batch.retraced.empty() || !guides_see_background(trace_->scene))
      return zero();
    const Rgb by_chance =
        only(at_->missed,
             environment_radiance(tables.environment, packet_->rays.direction, at_->missed) * at_->weight);
    add(trace_->batch.color, packet_->active,
        load_planes(&trace_->batch.observed[seen], packet_->first_slot) - by_chance);
    return by_chance;
  }

  /// What the rays have `found` by themselves, and what shadow rays have brought to the other two terms.
  HWY_NOINLINE void sort(const Rgb& found, const Rgb& diffuse, const Rgb& shiny) const {
    const Float bounces = read(spread_bounces_);
    const Rgb share = one() - Rgb{read(glossy_share_[0]), read(glossy_share_[1]), read(glossy_share_[2])};
    const Mask first = bounces<1.0F, later = bounces> 1.0F;
    add(direct, except(packet_->active, later), select(first, diffuse, found) * share);
    add(indirect, except(packet_->active, first), (diffuse + shiny + only(later, found)) * share);
  }

  // For each sample, from the guides' surface on.
  Samples::Plane spread_bounces_{};
  std::array<Samples::Plane, 3> glossy_share_{};
};

}  // namespace

std::unique_ptr<BatchObserver> make_tree_sorter() { return std::make_unique<TreeSorter>(); }
std::unique_ptr<BatchObserver> make_path_sorter() { return std::make_unique<PathSorter>(); }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
