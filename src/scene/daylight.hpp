#pragma once

#include "scene/light.hpp"

namespace glint {

/// An Environment::Type::sky worked out, in the world's space. The sky is that of Hosek and Wilkie, "An
/// Analytic Model for Full Spectral Sky-Dome Radiance", 2012. The sun is that of the appendix of Preetham,
/// Shirley and Smits, "A Practical Analytic Model for Daylight", 1999.
struct SkyModel {
  explicit SkyModel(const Environment& environment);

  /// For X, Y and Z: the paper's A, B, C, D, E, F, G, I and H, and then their scale.
  std::array<Vec3f, 10> terms;
  /// From those to linear sRGB, with all strengths.
  std::array<Vec3f, 3> to_rgb;
  Vec3f up, sun;  ///< As the formula has them, with no stretch.
  Daylight::Below below;
  Color ground;  ///< Its radiance.
  float stretch;

  Vec3 to_disc;  ///< Where the sun shows.
  /// What a white surface shows that faces the whole disc.
  Color sunlight;
  float risen;  ///< The share of the disc that is above the horizon.
  float cap;    ///< 1 - cos of its radius.
};

/// A place on the Earth, and the time there.
struct SunClock {
  double latitude = 0, longitude = 0;  ///< Degrees north and east.
  double timezone = 0;                 ///< Hours ahead of UTC.
  int year = 2000, month = 1, day = 1;
  double hours = 12;
};

/// Towards the sun, with +y up, +x to the east and -z to the north.
Vec3 sun_position(const SunClock& clock);

}  // namespace glint
