#pragma once

#include "integrators/path/volume_flight.hpp"
#include "shading/haze.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// How far a path gets in a scattering medium. The distance follows the extinction of one channel, picked by
/// the path's weight (Chiang, Kutz and Burley, "Practical and Controllable Subsurface Scattering", 2016).
struct Flight : Haze {
  const Rays* rays;  ///< From draw() on.
  Rgb channel_chance;
  Mask cut_short = no_lanes();  ///< The rays that are scattered unless they hit something first.
  VolumeFlight volumes;         ///< Only with feature::volume.

  GLINT_INLINE Flight() = default;

  GLINT_INLINE Stretch up_to(Float t) const { return {rays->origin, rays->direction, 0.0F, t}; }

  /// Shortens the rays that are `within` a medium.
  HWY_NOINLINE void draw(const Sampler& sampler, RayPacket& packet) {
    rays = &packet.rays;
    channel_chance = packet.weight * (1.0F / max(sum(packet.weight), tiny));
    const Float drawn = distance(up_to(rays->t_max), channel_chance, sampler.draw(Use::flight));
    cut_short = within & (drawn < packet.rays.t_max);
    packet.rays.t_max = select(cut_short, drawn, packet.rays.t_max);
  }

  /// One over the chance of getting as far as `t`.
  HWY_NOINLINE Float gain_at(Float t) const {
    return select(within, 1.0F / max(dot(channel_chance, transmittance(up_to(t))), tiny), 1.0F);
  }

  /// Makes up for the chance of what has become of the rays. Returns those that are scattered, and takes them
  /// out of `at.missed`.
  HWY_NOINLINE Mask land(Interaction& at) const {
    const Mask scattered = cut_short & at.missed;
    const Rgb there = density(up_to(at.hits.t));
    const Float chance = dot(channel_chance, extinction * there * transmittance(up_to(at.hits.t)));
    at.weight = at.weight * select(scattered, scattering * there * (1.0F / max(chance, tiny)),
                                   Rgb::all(gain_at(at.hits.t)));
    at.missed = except(at.missed, scattered);
    return scattered;
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
