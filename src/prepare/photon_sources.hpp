#pragma once

#include "shading/scene_tables.hpp"

namespace glint {

/// A sphere around mirrors or glass. Photons are aimed only at these.
struct PhotonTarget {
  Vec3f center;
  float radius;
  float chance;
};

/// One light's share of the photons.
struct PhotonSource {
  std::uint32_t light;
  std::uint32_t photons;  ///< A multiple of `sets`.
  std::uint32_t sets;
  std::vector<PhotonTarget> targets;
  /// Sunlight starts this far before its target's centre, outside all bounded objects.
  float run_up;
};

bool sends_photons(const LightRecord& light, const RenderSettings& settings);

/// Empty if the scene can have no caustics of the kind that needs photons.
std::vector<PhotonSource> plan_photons(const SceneTables& tables, const RenderSettings& settings, Vec3f eye);

}  // namespace glint
