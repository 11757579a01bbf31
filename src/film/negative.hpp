#pragma once

#include "film/channels.hpp"
#include "glint/image.hpp"

namespace glint {

/// What the film keeps of a picture that is to be denoised. Light is multiplied by alpha. The guides are free
/// of its noise, and describe the first rough surface, seen by way of mirrors and clear glass.
inline constexpr std::array<Channel, 12> negative_channels{{
    // The parts of the colour.
    {"seen", 3,
     Channel::Kind::estimate},  // Lamps, glowing things and the background, with nothing in between.
    {"direct", 3,
     Channel::Kind::estimate},  // This and the next are what the guides' surface reflects diffusely.
    {"indirect", 3, Channel::Kind::estimate},
    {"glossy", 3, Channel::Kind::estimate},  // The rest.
    {"albedo", 3, Channel::Kind::estimate},  // Diffuse.
    {"shadow", 3, Channel::Kind::estimate},  // On a catcher or in glass: the rest of alpha, as a grey.
    {"solid", 1, Channel::Kind::mean},
    {"shine", 3, Channel::Kind::mean},  // The colour of highlights, and what glows at the end of the way.
    {"normal", 3, Channel::Kind::weighted},
    {"depth", 1, Channel::Kind::weighted},     // It changes by 1 a pixel on a slope of 45 degrees.
    {"openness", 1, Channel::Kind::weighted},  // From 0 in a tight corner to 1 where nothing is near.
    {"weight", 1, Channel::Kind::weight},
}};

/// Where a channel starts in Samples::observed.
consteval int negative_plane(std::string_view name) {
  return total(negative_channels, &Channel::planes, name);
}

/// A pixel of those channels.
struct NegativePixel {
  Estimate seen, direct, indirect, glossy, albedo, shadow;
  float solid = 0;
  Color shine;
  Vec3f normal;
  float depth = 0, openness = 0;
};
static_assert(sizeof(NegativePixel) == sizeof(float) * total(negative_channels, &Channel::pixel_floats));

inline Color quotient(Color a, Color b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }
inline float brightness_of(Color color) { return (color.x + color.y + color.z) * (1.0F / 3); }

}  // namespace glint
