#pragma once

#include "integrators/path/path_packet.hpp"
#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

struct Flight;

/// How far paths get through volumes. They race the even medium of the Flight.
class VolumeFlight {
 public:
  GLINT_INLINE VolumeFlight() = default;

  /// Finds the packet's contact, which the rays that are scattered do not reach. The arguments must outlive
  /// this.
  Contact* fly(const BatchTrace& trace, const PathPacket& packet, const Sight& sight, const Sampler& sampler,
               Flight& flight);
  /// As Flight::land.
  Mask land(const Flight& flight, Interaction& at) const;
  /// What the weight of a path is multiplied by, once it has got as far as `t`.
  Rgb gain_at(Float t, Mask active) const;

  Rgb glow;  ///< That the rays have met, weighted.
  Rgb left;  ///< What the volumes that only absorb leave.

 private:
  const SceneTables* tables_;
  const PathPacket* packet_;
  const Sampler* sampler_;
  Contact contact_;
  LaneVec spread_;
  Rgb channels_, gain_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
