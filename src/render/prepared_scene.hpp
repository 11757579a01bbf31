#pragma once

#include "render/emitters.hpp"
#include "render/lens.hpp"
#include "render/photon_map.hpp"
#include "render/sky_table.hpp"

namespace glint {

class GeometryCache;

/// All that the kernels read.
struct PreparedScene {
  Stage stage;
  Lens lens;
  RenderSettings settings;
  // Only for the path tracer.
  Emitters emitters;
  SkyTable sky;
  PhotonMap photons;
};

/// `simd` names the target for the work that needs kernels. `cache` may be null. Throws Error.
PreparedScene prepare_scene(const SceneDescription& scene, const std::string& simd, GeometryCache* cache);

}  // namespace glint
