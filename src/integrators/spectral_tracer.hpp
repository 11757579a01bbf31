#pragma once

#include "integrators/sample_tracer.hpp"

namespace glint {

/// Traces the samples that meet dispersive glass once for each channel, with the same random numbers. So
/// colours part only where the rays do, and white stays white with any number of samples.
std::unique_ptr<SampleTracer> with_dispersion(std::unique_ptr<SampleTracer> tracer);

}  // namespace glint
