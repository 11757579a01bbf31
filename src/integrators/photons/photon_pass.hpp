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
};

GLINT_DECLARE_KERNELS(
    /// The MediumStack around a point.
    std::uint32_t media_around(const SceneTables& tables, Vec3f point);
    /// What the photons leave, in a fixed order. Those from targets that dwarf the view go to any `trials`
    /// too.
    std::vector<Photon> trace_photons(const PreparedScene& scene, const PhotonSenders& senders,
                                      const PhotonTargets& targets, const PhotonRun& run,
                                      std::vector<TrialPhoton>* trials))

}  // namespace glint
