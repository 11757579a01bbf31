#pragma once

#include "integrators/rays/batch_trace.hpp"
#include "prepare/photon_sources.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Where the photons of one source set out: a light, a glowing object or the sun in the sky.
class PhotonStarts {
 public:
  PhotonStarts(const PreparedScene& scene, const PhotonSenders& senders, const PhotonSource& source,
               float run_up);

  /// Fills in the rays, which go to spheres, their media and their weights. Those are still to be divided by
  /// the density of the way: by area from the sky or a sun, and else by solid angle.
  void start(const Sampler& random, const LaneVec& center, Float radius, RayPacket& packet);

  /// What a light that does not fall with the square of the distance asks for.
  Float gain_after(Float travelled) const;
  /// Whether paths can find the same light.
  bool can_be_hit() const { return light_ == nullptr || light_->has_surface; }

 private:
  void start_from_afar(const Sampler& random, const LaneVec& center, Float radius, RayPacket& packet) const;
  void start_from_lamp(const Sampler& random, const LaneVec& center, Float radius, RayPacket& packet);
  void start_from_object(const Sampler& random, const LaneVec& center, Float radius, RayPacket& packet) const;

  const SceneTables& tables_;
  const PhotonSenders& senders_;
  const PhotonSource& source_;
  float run_up_;
  const LightRecord* light_ = nullptr;
  std::uint32_t lamp_media_ = 0;
  std::span<const Emitter> emitters_;
  std::vector<double> power_before_{0};  ///< Of each emitter; then that of all.
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
