#include "image/tone_curves.hpp"

#include <algorithm>
#include <cmath>

namespace glint {
namespace {

constexpr float neutral_knee = 0.6F, neutral_white = 1.8F;

template <typename Curve>
Color each_channel(Color color, Curve curve) {
  return {static_cast<float>(curve(color.x)), static_cast<float>(curve(color.y)),
          static_cast<float>(curve(color.z))};
}

Color before_neutral_tone(Color shown) {
  const float peak = max_component(shown);
  if (peak <= neutral_knee) return shown;
  const double left = std::cbrt((1.0 - peak) / (1 - neutral_knee));
  return shown * static_cast<float>((neutral_white - left * (neutral_white - neutral_knee)) / peak);
}

double before_reinhard(double shown) { return shown / std::max(1 - shown, 1.0 / 1024); }

/// The positive root of the curve's quadratic.
double before_filmic(double shown) {
  const double a = 2.51 - 2.43 * shown, b = 0.03 - 0.59 * shown;
  return (std::sqrt(b * b + 4 * a * 0.14 * shown) - b) / (2 * a);
}

}  // namespace

Color neutral_tone(Color light) {
  const float peak = max_component(light);
  if (peak <= neutral_knee) return light;
  const float left = std::max(neutral_white - peak, 0.0F) / (neutral_white - neutral_knee);
  const float shown = 1 - (1 - neutral_knee) * left * left * left;
  const float excess = std::max(peak - neutral_white, 0.0F);
  const float whiteness = excess / (excess + 4);
  return light * (shown / peak * (1 - whiteness)) + Color::all(whiteness);
}

Color light_shown_as(Color shown, const Display& display) {
  shown = each_channel(shown, [](float value) { return std::clamp(value, 0.0F, 1.0F); });
  switch (display.tone_map) {
    case ToneMap::clamp: break;
    case ToneMap::reinhard: shown = each_channel(shown, before_reinhard); break;
    case ToneMap::filmic: shown = each_channel(shown, before_filmic); break;
    case ToneMap::neutral: shown = before_neutral_tone(shown);
  }
  return shown * static_cast<float>(std::exp2(-display.exposure));
}

}  // namespace glint
