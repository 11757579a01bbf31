#pragma once

#include "integrators/rays/ray_queue.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What PathPacket::bounce_density holds when a mirror or glass has turned the ray since.
namespace turned {
inline constexpr float never_spread = 0;  ///< Only mirrors and glass lie between here and the camera.
inline constexpr float after_spread = -1;
/// Once, on its way out of the medium that spread it. A refracted shadow ray may have come the same way.
inline constexpr float out_of_medium = -2;
/// After a bounce that was denser than PhotonSenders::sharp_density.
inline constexpr float after_sharp = -3;
}  // namespace turned

/// The least RayPacket::cone_spread of a ray that a medium has scattered.
inline constexpr float least_spread_in_media = 0.1F;

/// The bits of PathPacket::history.
namespace has {
inline constexpr std::uint32_t passed = 1;       ///< Through glass.
inline constexpr std::uint32_t turned_back = 2;  ///< By a surface or a medium.
inline constexpr std::uint32_t diffused = 4;     ///< By any spread bounce but one off a frosted surface.
/// The last of those was off a surface, where photons are gathered.
inline constexpr std::uint32_t gathered = 8;
/// Spread by a matte surface or a medium, and not as a mirror image is. Only for unlit surfaces.
inline constexpr std::uint32_t lost_image = 16;
}  // namespace has

/// A bounce is *spread* if it is diffuse, glossy or within a medium. Shadow rays start from those. One off
/// a frosted surface is spread too, unless photons bring the light that comes that way.
struct PathPacket : RayPacket {
  UInt bounces;  ///< Those that count against max_depth.
  UInt spreads;
  UInt history;
  Float ior;  ///< Of what the ray is in.
  /// About how much a variance in its sample shows on a display: one over the light that the sample is
  /// expected to have. 0 if that is unknown.
  Float worth;
  // Of the last spread bounce:
  Float bounce_density;   ///< By solid angle, as in Scattering::surviving, or one of `turned`.
  LaneVec bounce_normal;  ///< Zero in a medium, and on a fibre.
  UInt bounce_region;     ///< In the LightField.
  Float passed;           ///< How far behind the ray's origin it lies, if the way from there is straight.
  // Only while it is turned::out_of_medium, the place of that bounce and its MediumStack:
  LaneVec left_point;
  UInt left_media;

  GLINT_INLINE Mask seen_directly() const { return equal(spreads, 0U); }
  GLINT_INLINE Mask diffused() const { return has_any(history, has::diffused); }
  GLINT_INLINE Mask gathered() const { return has_any(history, has::gathered); }
  /// Whether the rays will find the page, if they pass whatever else they meet.
  GLINT_INLINE Mask never_turned_back() const { return ~has_any(history, has::turned_back); }
  GLINT_INLINE Mask only_passed() const { return equal(history, has::passed); }
  GLINT_INLINE Mask spread_by_medium() const { return except(diffused(), gathered()); }
  GLINT_INLINE Mask spread_by_fibre() const { return gathered() & equal(sum(abs(bounce_normal)), 0.0F); }
  /// Photons have brought the light of their senders the same way.
  GLINT_INLINE Mask left_to_photons() const {
    return gathered() & equal(bounce_density, turned::after_spread);
  }
  GLINT_INLINE LaneVec bounce_point() const { return rays.origin - rays.direction * passed; }

  template <typename Move>
  GLINT_INLINE void move_own(const PathPacket& from, const Move& move) {
    move(from.bounces, bounces);
    move(from.spreads, spreads);
    move(from.history, history);
    move(from.ior, ior);
    move(from.worth, worth);
    move(from.bounce_density, bounce_density);
    move(from.bounce_normal, bounce_normal);
    move(from.bounce_region, bounce_region);
    move(from.passed, passed);
    move(from.left_point, left_point);
    move(from.left_media, left_media);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
