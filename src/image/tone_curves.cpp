#include "image/tone_curves.hpp"

#include <algorithm>
#include <cmath>

namespace glint {
namespace {

// F90, Ks and Kd of the specification of Khronos PBR Neutral.
constexpr double neutral_gloss = 0.04, neutral_knee = 0.8 - neutral_gloss, neutral_fading = 0.15;
constexpr double neutral_headroom = 1 - neutral_knee;

/// Two curves only approach 1. This much less is white in 8 bits.
constexpr double short_of_white = 1.0 / 1024;

template <typename Curve>
Color each_channel(Color color, Curve curve) {
  return {static_cast<float>(curve(color.x)), static_cast<float>(curve(color.y)),
          static_cast<float>(curve(color.z))};
}

double least_channel(Color color) { return std::min({color.x, color.y, color.z}); }

double neutral_peak_shown(double peak) {
  return 1 - neutral_headroom * neutral_headroom / (peak + 1 - 2 * neutral_knee);
}

/// The share of a bright colour's saturation that is left.
double neutral_saturation_kept(double peak) {
  return 1 / (neutral_fading * (peak - neutral_peak_shown(peak)) + 1);
}

/// The highest peak at which the curve shows a colour of this saturation.
double highest_neutral_peak(double saturation) {
  const double loss = (1 / std::max(saturation, short_of_white) - 1) / neutral_fading;
  const double above_knee = (loss + std::sqrt(loss * (loss + 4 * neutral_headroom))) / 2;
  return std::min(neutral_peak_shown(neutral_knee + above_knee), 1 - short_of_white);
}

Color before_neutral_tone(Color shown) {
  Color light = shown;
  if (const double top = max_component(shown); top > neutral_knee) {
    const double peak = neutral_headroom * neutral_headroom / (1 - top) + 2 * neutral_knee - 1;
    const double kept = neutral_saturation_kept(peak);
    light =
        each_channel(shown, [&](double value) { return peak * std::max(1 - (1 - value / top) / kept, 0.0); });
  }
  const double least = least_channel(light);
  const double offset = least < neutral_gloss ? std::sqrt(4 * neutral_gloss * least) - least : neutral_gloss;
  return each_channel(light, [&](double value) { return value + offset; });
}

double before_reinhard(double shown) { return shown / std::max(1 - shown, short_of_white); }

/// The positive root of the curve's quadratic.
double before_filmic(double shown) {
  const double a = 2.51 - 2.43 * shown, b = 0.03 - 0.59 * shown;
  return (std::sqrt(b * b + 4 * a * 0.14 * shown) - b) / (2 * a);
}

}  // namespace

Color neutral_tone(Color light) {
  const double least = least_channel(light);
  const double offset =
      least <= 2 * neutral_gloss ? least - least * least / (4 * neutral_gloss) : neutral_gloss;
  const double peak = max_component(light) - offset;
  if (peak <= neutral_knee) return each_channel(light, [&](double value) { return value - offset; });
  const double top = neutral_peak_shown(peak), kept = neutral_saturation_kept(peak), scale = kept / peak;
  return each_channel(light, [&](double value) { return top * ((value - offset) * scale + 1 - kept); });
}

Color nearest_shown(Color wanted, const Display& display) {
  wanted = each_channel(wanted, [](float value) { return std::clamp(value, 0.0F, 1.0F); });
  const double top = max_component(wanted);
  if (display.tone_map != ToneMap::neutral || top <= neutral_knee) return wanted;
  const double scale = std::min(highest_neutral_peak(1 - least_channel(wanted) / top) / top, 1.0);
  return each_channel(wanted, [&](double value) { return value * scale; });
}

Color light_shown_as(Color shown, const Display& display) {
  shown = nearest_shown(shown, display);
  switch (display.tone_map) {
    case ToneMap::clamp: break;
    case ToneMap::reinhard: shown = each_channel(shown, before_reinhard); break;
    case ToneMap::filmic: shown = each_channel(shown, before_filmic); break;
    case ToneMap::neutral: shown = before_neutral_tone(shown);
  }
  return shown * static_cast<float>(std::exp2(-display.exposure));
}

}  // namespace glint
