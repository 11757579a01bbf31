#include "media/flame_color.hpp"

#include <array>

namespace glint {
namespace {

/// In linear sRGB, with a luminance of 1 but for what lies outside that gamut.
Color planckian_hue(double kelvin) {
  double x = 0, y = 0, z = 0;
  for (int nanometres = 380; nanometres <= 780; nanometres += 5) {
    // Wyman, Sloan and Shirley, "Simple Analytic Approximations to the CIE XYZ Color Matching Functions",
    // 2013.
    const auto lobe = [&](double peak, double below, double above) {
      const double t = (nanometres - peak) * (nanometres < peak ? below : above);
      return std::exp(-t * t / 2);
    };
    constexpr double second_radiation_constant = 1.438777e7;  // nm K
    const double power =
        std::pow(nanometres, -5) / std::expm1(second_radiation_constant / (nanometres * kelvin));
    x += power * (0.362 * lobe(442, 0.0624, 0.0374) + 1.056 * lobe(599.8, 0.0264, 0.0323) -
                  0.065 * lobe(501.1, 0.049, 0.0382));
    y += power * (0.821 * lobe(568.8, 0.0213, 0.0247) + 0.286 * lobe(530.9, 0.0613, 0.0322));
    z += power * (1.217 * lobe(437, 0.0845, 0.0278) + 0.681 * lobe(459, 0.0385, 0.0725));
  }
  const Vector3<double> rgb{3.2406 * x - 1.5372 * y - 0.4986 * z, -0.9689 * x + 1.8758 * y + 0.0415 * z,
                            0.0557 * x - 0.204 * y + 1.057 * z};
  return max(rgb / y, {}).as<float>();
}

}  // namespace

Color flame_color(float kelvin) {
  if (!(kelvin > coolest_glow)) return {};
  // Hues change evenly with one over the temperature. Entry i is for hottest / (i + 1).
  constexpr float hottest = 1e5F;
  static const auto hues = [] {
    std::array<Color, static_cast<std::size_t>(hottest / coolest_glow) + 2> table;
    for (std::size_t i = 0; i < table.size(); ++i)
      table[i] = planckian_hue(hottest / static_cast<double>(i + 1));
    return table;
  }();
  kelvin = std::min(kelvin, hottest);
  const float place = hottest / kelvin - 1, square = (kelvin / 1500) * (kelvin / 1500);
  const auto index = static_cast<std::size_t>(place);
  const Color hue = hues[index] + (hues[index + 1] - hues[index]) * (place - static_cast<float>(index));
  return hue * (square * square * std::min((kelvin - coolest_glow) / 300, 1.0F));
}

}  // namespace glint
