#pragma once

#include "integrators/view/view.hpp"
#include "prepare/light_field.hpp"
#include "prepare/photon_map.hpp"
#include "prepare/photon_senders.hpp"

namespace glint {

/// What is learnt of a scene by tracing rays before the first pixel. It is the same for any thread count and
/// instruction set. Only the photons depend on the number of samples, and not from 32 up.
struct Survey {
  Outlook outlook;
  PhotonSenders senders;
  PhotonMaps photons;
  LightField field;
};

/// Traces trial paths, and fills in the survey's `field` if that is likely to pay.
void learn_light(const PreparedScene& scene, const std::string& simd, Survey& survey);

}  // namespace glint
