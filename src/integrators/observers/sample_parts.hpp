#pragma once

#include <cstddef>
#include <cstring>

#include "integrators/sample_tracer.hpp"

namespace glint {

/// What the denoiser needs to know of a batch's samples besides their colours.
struct alignas(64) SampleParts {
  using Channel = float[SampleBatch::capacity];
  using Channels = Channel[3];

  // Parts of the colour, which integrators add to through light_sorting.hpp. What they leave is the glossy
  // part.
  Channels seen;              ///< Lamps, glowing things and the background, with nothing in between.
  Channels direct, indirect;  ///< Reflected diffusely by the surface that the guides describe.
  Channel shadow;             ///< The part of the coverage that is a shadow on a catcher.

  // What sorting remembers of a sample's way. All zeros is the state of a camera ray.
  Channel spread_bounces;
  Channels glossy_share;
  std::uint32_t guided_stream[SampleBatch::capacity];

  /// Free of the light's noise. They describe the first rough surface, seen by way of mirrors and clear
  /// glass.
  struct Guides {
    Channels albedo;   ///< Diffuse.
    Channels shine;    ///< The colour of highlights, and what glows at the end of the way.
    Channels normal;   ///< Zero for no hit.
    Channel depth;     ///< The length of the way, as in NegativePixel.
    Channel openness;  ///< From 0 in a tight corner to 1 where nothing is near.
  } guides;

  void clear_light() { std::memset(static_cast<void*>(this), 0, offsetof(SampleParts, guides)); }
};

}  // namespace glint
