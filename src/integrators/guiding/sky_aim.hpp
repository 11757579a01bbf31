#pragma once

#include "integrators/guiding/opening_aim.hpp"
#include "integrators/lighting/light_sources.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Aims at the sky through the openings and in the directions that the LightField knows, or else by the
/// cosine; and at the bright parts of an image. Where the sky gives little light, it mostly sends no ray.
class SkyAim {
 public:
  /// `first` are the lanes that have not been spread before.
  SkyAim(const TraceTask& task, const LitPoints& at, UInt region, Mask first);

  static bool is_dark(const EnvironmentRecord& environment);
  /// The turns in a cloud find a plain sky better by themselves.
  static bool is_left_to_media(const PreparedScene& scene) {
    return scene.sky.empty() && scene.tables.uses(feature::volume);
  }

  void sample(const Sampler& sampler, LightSample& sample) const;
  /// For some of the lanes.
  Float density(const LaneVec& direction, Mask active) const;

 private:
  const TraceTask& task_;
  LitPoints at_;
  UInt region_;
  OpeningAim openings_;
  /// Of each way to aim. What they leave of 1 sends no ray.
  Float opening_chance_, learnt_chance_, blind_chance_, image_chance_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
