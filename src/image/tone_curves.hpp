#pragma once

#include "base/float_vector.hpp"
#include "glint/image.hpp"

namespace glint {

/// Khronos PBR Neutral. It takes away the 4% of white that plastic reflects, and leaves the rest as it is up
/// to 0.76. Brighter colours keep their hue, approach 1 and fade to white. No channel of `light` is negative.
Color neutral_tone(Color light);

/// `wanted`, darkened as far as it must be for `display` to show it. Under the neutral curve, no light looks
/// both bright and saturated.
Color nearest_shown(Color wanted, const Display& display);

/// The light that `display` shows as `shown`, or as the nearest to that. Its channels are linear.
Color light_shown_as(Color shown, const Display& display);

}  // namespace glint
