#pragma once

#include "prepare/photon_map.hpp"
#include "prepare/photon_sources.hpp"
#include "prepare/prepared_scene.hpp"
#include "simd/target.hpp"

namespace glint {

/// Traces the scene's photons. The map is the same for any thread count and instruction set.
PhotonMap map_photons(const PreparedScene& scene, const std::string& simd);

GLINT_DECLARE_KERNELS(
    /// What the source's photons from `begin` up to `end` leave, in a fixed order.
    std::vector<Photon> trace_photons(const PreparedScene& scene, const PhotonSource& source,
                                      std::uint32_t begin, std::uint32_t end))

}  // namespace glint
