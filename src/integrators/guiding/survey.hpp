#pragma once

#include <optional>

#include "prepare/light_field.hpp"
#include "prepare/photon_map.hpp"
#include "prepare/prepared_scene.hpp"
#include "simd/target.hpp"

namespace glint {

/// What a coarse grid of camera rays finds.
struct Outlook {
  /// The MediumStack that they all start in. None if they differ, as where a window cuts through glass.
  std::optional<std::uint32_t> media = 0;
  std::vector<Vec3f> seen;  ///< Their hits. Only if they are asked for.
};

/// What is learnt of a scene by tracing rays before the first pixel. It is the same for any thread count and
/// instruction set. Only the photons depend on the number of samples, and not from 32 up.
struct Survey {
  Outlook outlook;
  PhotonMap photons;
  LightField field;
};

/// Traces trial paths, and fills in the survey's `field` if that is likely to pay.
void learn_light(const PreparedScene& scene, const std::string& simd, Survey& survey);

GLINT_DECLARE_KERNELS(Outlook look_out(const PreparedScene& scene, bool with_hits))

}  // namespace glint
