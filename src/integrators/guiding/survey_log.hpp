#pragma once

#include "integrators/sample_tracer.hpp"

namespace glint {

/// The steps of a batch of trial paths.
struct SurveyLog {
  static constexpr int most_steps = 8;

  struct Path {
    SurveyStep steps[most_steps];
    Vec3f to_sky[most_steps], bounce[most_steps];  ///< The directions of each step's rays.
    std::uint16_t sky_bins[most_steps];
    int size;
    /// Turns the path's weight into light at its last step. 0 while that has no bounce.
    float per_weight;
    bool just_left;  ///< Nothing has turned it since.
  };
  Path paths[SampleBatch::capacity];
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "integrators/path/next_event.hpp"

// Call these only if the batch has a `log`, and for a packet in this order. All colours are weighted.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

void log_met_light(SurveyLog& log, const PathPacket& packet, const Interaction& at, const Rgb& sky,
                   const Rgb& lamps);

/// The lanes in `matte` get a step. To the others, `reflected` is more light that they have met.
void log_vertices(SurveyLog& log, const Vertices& vertices, Mask matte, const DirectLight& light,
                  const Rgb& reflected);

/// `weight` is that of the rays that leave, and `white_weight` the factor that it would have got from a white
/// surface.
void log_bounces(SurveyLog& log, const PathPacket& packet, Mask matte, const LaneVec& direction,
                 const Rgb& weight, Float white_weight);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
