#pragma once

#include "integrators/path/flight.hpp"
#include "integrators/path/path_packet.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The light that paths meet by themselves, less the share that the shadow rays of their last bounce have
/// brought.
class MetLight {
 public:
  explicit MetLight(const TraceTask& task);

  /// For the rays that have missed everything.
  Rgb sky(const PathPacket& packet, const Interaction& at) const;

  /// Whether there is any such light.
  bool finds_any() const { return finds_any_; }

  bool has_lamps() const { return has_lamps_; }
  /// Suns, and the area and sphere lights on the way. Alone of these, it includes the rays' weight.
  Rgb lamps(const PathPacket& packet, const Interaction& at, const Flight& flight);

  /// The same for the lights that no ray can hit, as paths see them that a medium has spread and mirrors or
  /// glass have turned since. Neither photons nor all shadow rays get that light into media.
  Rgb blurred_lamps(const PathPacket& packet, const Interaction& at, const Flight& flight) const;

  /// What glows at the hits.
  Rgb emitted(const PathPacket& packet, const Interaction& at);

 private:
  Rgb sun_in_sky(const PathPacket& packet) const;
  Float share(const PathPacket& packet, Float light_density) const;
  Float share_of_lamp(const PathPacket& packet, Float light_density, Float t, Mask active,
                      const auto& density_along) const;
  Mask found_refracted(const PathPacket& packet, const Rays& straight, Mask active) const;
  Rgb weight_at(const PathPacket& packet, const Interaction& at, const Flight& flight, Float t,
                Mask active) const;
  Mask counting(const PathPacket& packet, const LightRecord& light) const;
  void find_flush_emitters(const PathPacket& packet, const Interaction& at, UInt& index, Mask& listed,
                           Rgb& glow);

  const TraceTask& task_;
  const PreparedScene& scene_;
  bool has_lamps_, finds_any_;
  std::vector<std::uint32_t> candidates_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
