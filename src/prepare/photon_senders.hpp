#pragma once

#include "prepare/prepared_scene.hpp"

namespace glint {

/// The light whose caustics come by photons: all that no path can hit, and all that is so much brighter than
/// the rest of the scene's that paths would find it as fireflies. Paths leave out exactly this.
struct PhotonSenders {
  /// A glowing object, by the ids of its emitters.
  struct Object {
    std::uint32_t first_id, end_id;
    LightBound bound;
  };

  std::vector<bool> lights;     ///< Empty, or one for each of the scene's.
  std::vector<Object> objects;  ///< In the order of their ids.
  /// The sky sends what it has above this radiance, which `sky` follows.
  float sky_limit = 0;
  SkyTable sky;
  /// A bounce of a greater density by solid angle finds these lights better than photons find its way.
  float sharp_density = std::numeric_limits<float>::max();

  bool has_light(std::size_t index) const { return index < lights.size() && lights[index]; }
  bool has_emitter(const Emitter& emitter) const;
};

/// `seen` are points all over the picture.
PhotonSenders choose_photon_senders(const PreparedScene& scene, std::span<const Vec3f> seen,
                                    const std::string& simd);

}  // namespace glint
