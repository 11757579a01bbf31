#pragma once

#include "prepare/photon_targets.hpp"

namespace glint {

/// One light's share of the photons.
struct PhotonSource {
  std::uint32_t light;
  std::uint32_t photons;  ///< A multiple of `sets`.
  std::uint32_t sets;
};

/// How a light shares its photons out among the targets.
class PhotonAim {
 public:
  PhotonAim(const LightRecord& light, const PhotonTargets& targets);

  std::size_t pick(float random) const;

  /// For a photon that was aimed at one target and is first turned at its `owner`: one over the density, by
  /// area for a sun and else by solid angle, of all the ways in which it could have started. 0 if it does not
  /// count.
  float weight(std::size_t aimed, std::size_t owner, Vec3f origin, Vec3f direction) const;

 private:
  const PhotonTargets& targets_;
  bool sun_;
  std::vector<double> before_;  ///< For each target, the chance of those before it; then 1.
};

bool sends_photons(const LightRecord& light, const RenderSettings& settings);

std::vector<PhotonSource> share_photons(const SceneTables& tables, const RenderSettings& settings,
                                        const PhotonTargets& targets);

}  // namespace glint
