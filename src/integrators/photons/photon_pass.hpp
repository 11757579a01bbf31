#pragma once

#include "prepare/photon_focus.hpp"
#include "prepare/photon_map.hpp"
#include "prepare/photon_sources.hpp"
#include "prepare/prepared_scene.hpp"
#include "simd/target.hpp"

namespace glint {

/// Traces the scene's photons. `seen` are points all over the picture.
PhotonMaps map_photons(const PreparedScene& scene, const PhotonSenders& senders, std::span<const Vec3f> seen,
                       const std::string& simd);

/// Some of a source's photons.
struct PhotonRun {
  PhotonSource source;
  std::uint32_t begin, end;
  bool is_trial = false;
};

/// What a run leaves, in a fixed order.
struct PhotonYield {
  /// With a view, only those within it. Strays are from targets that overshoot it, and have missed the focus.
  std::vector<Photon> photons, strays;
  std::vector<TrialPhoton> trials;  ///< From such targets but not through frost. Only of a trial.
};

GLINT_DECLARE_KERNELS(
    /// The MediumStack around a point.
    std::uint32_t media_around(const SceneTables& tables, Vec3f point);
    PhotonYield trace_photons(const PreparedScene& scene, const PhotonSenders& senders,
                              const PhotonTargets& targets, const PhotonRun& run))

}  // namespace glint
