#pragma once

#include "shapes/crossing.hpp"

// A shape may offer `sift`, which tests one primitive against whole packets of rays, a beam a lane. What it
// says must hold for cross_shape with every ray of the beam, however rounding falls. So it is free to round
// differently on each machine.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

using BeamVec = Vectors<register_lanes>;
using BeamMask = Masks<register_lanes>;

/// Beams where they pass a leaf. Each ray goes from its origin, within `start_reach` of `start` on each axis,
/// to its t_max, by a step within `run_reach` of `run`.
struct BeamSection {
  BeamVec start, start_reach, run, run_reach;
  Register longest;  ///< No step is longer.
  BeamVec point;     ///< On the middle of the beam, near the leaf.
  /// For a point p of the leaf and a point q of a ray, (p - q) x the ray's step is within this length of
  /// (p - point) x run.
  Register doubt;
  Register reach;  ///< No point of the leaf is farther from where any ray passes `point`.

  GLINT_INLINE BeamVec moment(const BeamVec& of) const { return rough_cross(of - point, run); }
};

struct Sifted {
  BeamMask near;  ///< The beams to test. It is narrowed to those with a ray that may cross.
  /// Lowered for the beams in which every ray crosses, to a share of the run within which all have.
  Register crossed;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
