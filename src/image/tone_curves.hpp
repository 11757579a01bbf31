#pragma once

#include "base/float_vector.hpp"
#include "glint/image.hpp"

namespace glint {

/// Leaves colours as they are up to a brightness of 0.6. Brighter ones keep their hue, approach 1 along a
/// cubic that gets there at 1.8, and fade to white as they grow.
Color neutral_tone(Color light);

/// The light that `display` shows as `shown`, whose channels are linear and from 0 to 1.
Color light_shown_as(Color shown, const Display& display);

}  // namespace glint
