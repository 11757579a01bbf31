#include "integrators/lighting/direct_light.hpp"
#include "integrators/path/next_event.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Notes a SurveyStep for each matte hit of a batch's trial paths.
class SurveyLog final : public Observer {
 public:
  explicit SurveyLog(SurveyRun& run) : run_(run) {}

  void finish(const TraceTask& /*task*/, SampleBatch& batch) override {
    for (Path& path : std::span(paths_, batch.size)) {
      for (int i = 0; i < path.size; ++i) {
        const SurveyStep& step = path.steps[i];
        const auto place = static_cast<std::uint32_t>(run_.steps.size());
        if (step.sky > 0) run_.skies.push_back({path.to_sky[i], step.sky, place, path.sky_bins[i]});
        if (step.met_sky > 0) run_.skies.push_back({step.bounce, step.met_sky, place, step.bounce_bin});
        run_.steps.push_back(step);
      }
      path.size = 0;
      path.per_weight = 0;
    }
  }

  void met(const PathPacket& packet, Rgb sky, Rgb lamps, Rgb /*clamped*/) override {
    const Float of_sky = mean(sky), of_lamps = mean(lamps);
    const std::uint32_t missed = bits(at_->missed);
    for (const int lane : EachLane(except(packet.active, packet.seen_directly()))) {
      Path& path = paths_[packet.slot[lane]];
      if (path.per_weight == 0) continue;
      SurveyStep& step = path.steps[path.size - 1];
      if (path.just_left && packet.bounce_density[lane] > 0) {
        step.met_sky += of_sky[lane] * path.per_weight;
        step.met_lamps += of_lamps[lane] * path.per_weight;
        step.reach = (missed >> lane & 1) != 0 ? 0 : at_->hits.t[lane];
        step.escaped = (missed >> lane & 1) != 0;
      } else {
        step.mirrored += (of_sky[lane] + of_lamps[lane]) * path.per_weight;
      }
    }
    lamps_ = lamps_offered_ = sky_ = 0.0F;
    to_sky_ = zero();
  }

  void aimed(LightOrigin source, LaneVec direction, Float offered, Float through) override {
    if (source == LightOrigin::environment) {
      sky_ = through;
      to_sky_ = direction;
    } else {
      lamps_ += through;
      lamps_offered_ += offered;
    }
  }

  void lit(LightOrigin source, std::size_t /*index*/, const LightTerms& terms) override {
    if (source == LightOrigin::photons) lamps_ += mean(terms.arrived);
  }

  /// To a path that is not on a matte surface, this is more light that it has met.
  void gathered(const Vertices& vertices, const DirectLight& light, Rgb weight) override {
    if (vertices.scattering == nullptr) return;
    const Surface& surface = at_->surface;
    const Float more = mean((light.diffuse + light.glossy) * weight),
                returned = mean(at_->weight * vertices.scattering->albedo());
    const UInt side = side_of_normal(surface.facing), sky_bin = bin_of_direction(to_sky_);
    const std::uint32_t matte = vertices.frosted == nullptr ? bits(vertices.scattering->is_matte()) : 0;
    for (const int lane : EachLane(vertices.active)) {
      Path& path = paths_[packet_->slot[lane]];
      path.just_left = false;
      if ((matte >> lane & 1) == 0) {
        if (path.per_weight > 0) path.steps[path.size - 1].mirrored += more[lane] * path.per_weight;
        continue;
      }
      const float per_weight = std::exchange(path.per_weight, 0);
      path.just_left = path.size < most_steps;
      if (!path.just_left) continue;
      if (per_weight > 0) {
        path.steps[path.size - 1].onward = returned[lane] * per_weight;
        path.steps[path.size - 1].relayed = more[lane] * per_weight;
      }
      path.to_sky[path.size] = to_sky_[lane];
      path.sky_bins[path.size] = static_cast<std::uint16_t>(sky_bin[lane]);
      path.steps[path.size++] = {.point = surface.point[lane],
                                 .normal = surface.facing[lane],
                                 .side = static_cast<std::uint8_t>(side[lane]),
                                 .lamps = lamps_[lane],
                                 .lamps_offered = lamps_offered_[lane],
                                 .sky = sky_[lane]};
    }
  }

  void departed(const Departure& departure) override {
    const auto& [scattering, bounce, alive, weight, chance] = departure;
    const UInt bin = bin_of_direction(bounce.direction);
    const Float even = departure.white_weight(at_->surface) / chance,
                per_weight = even / max(mean(weight), tiny);
    for (const int lane : EachLane(alive & bounce.spread & scattering.is_matte())) {
      Path& path = paths_[packet_->slot[lane]];
      if (!path.just_left) continue;
      SurveyStep& step = path.steps[path.size - 1];
      step.bounce_bin = static_cast<std::uint16_t>(bin[lane]);
      step.bounce = bounce.direction[lane];
      step.density = bounce.density[lane];
      step.even = even[lane];
      step.chance = chance[lane];
      path.per_weight = per_weight[lane];
    }
  }

 private:
  static constexpr int most_steps = 8;

  struct Path {
    SurveyStep steps[most_steps];
    Vec3f to_sky[most_steps];  ///< The direction of each step's shadow ray.
    std::uint16_t sky_bins[most_steps];
    int size;
    /// Turns the path's weight into light at its last step. 0 while that has no bounce.
    float per_weight;
    bool just_left;  ///< Nothing has turned it since.
  };

  // Of the packet at hand, as in SurveyStep.
  Float lamps_, lamps_offered_, sky_;
  LaneVec to_sky_;
  SurveyRun& run_;
  Path paths_[SampleBatch::capacity]{};
};

}  // namespace

std::unique_ptr<BatchObserver> make_survey_log(SurveyRun& run) { return std::make_unique<SurveyLog>(run); }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
