#include "scene/daylight.hpp"

#include "scene/sky_data.hpp"

namespace glint {
namespace {

using SkyTerms = std::array<Vec3, 10>;

/// Both models give W/(m^2 sr), weighted by the eye's response. That has 683 lumens a watt at its peak.
constexpr double per_watt = 683 / Daylight::unit_luminance;
constexpr double true_sun_radius = 0.5358 / 2 * pi / 180;

Transform srgb_from_xyz() {
  return Transform::from_rows({3.240479, -1.537150, -0.498535}, {-0.969256, 1.875991, 0.041556},
                              {0.055648, -0.204043, 1.057311});
}

/// Linear in the albedo and the turbidity, and a Bezier curve over the cube root of the elevation.
SkyTerms sky_terms(double elevation, double turbidity, const Vec3& albedo) {
  constexpr double binomials[6] = {1, 5, 10, 10, 5, 1};
  const double t = std::min(std::cbrt(elevation / (pi / 2)), 1.0);
  SkyTerms terms;
  for (int row = 0; row < 3 * 2 * 10 * 6; ++row) {
    const int point = row % 6, haze = row / 6 % 10 + 1, white = row / 60 % 2, channel = row / 120;
    const double weight = binomials[point] * std::pow(t, point) * std::pow(1 - t, 5 - point) *
                          std::max(1 - std::abs(turbidity - haze), 0.0) *
                          (white == 1 ? albedo[channel] : 1 - albedo[channel]);
    for (int i = 0; i < 10; ++i) terms[i][channel] += weight * sky_coefficients[row * 10 + i];
  }
  return terms;
}

/// The XYZ that a level white surface shows under the sky alone. shading/sky.cpp has the formula for rays.
Vec3 level_skylight(const SkyTerms& terms, double elevation) {
  constexpr int rings = 24, spokes = 24;
  const auto& [a, b, c, d, e, f, g, i, h, scale] = terms;
  Vec3 total;
  for (int ring = 0; ring < rings; ++ring) {
    const double height = (ring + 0.5) / rings, aside = std::sqrt(1 - height * height);
    for (int spoke = 0; spoke < spokes; ++spoke) {
      const double cosine =
          height * std::sin(elevation) + aside * std::cos(elevation) * std::cos(pi * (spoke + 0.5) / spokes);
      const double angle = std::acos(std::min(cosine, 1.0)), square = cosine * cosine;
      for (int k = 0; k < 3; ++k) {
        const double aureole = (1 + square) / std::pow(1 + h[k] * h[k] - 2 * h[k] * cosine, 1.5);
        total[k] += height * scale[k] * (1 + a[k] * std::exp(b[k] / (height + 0.01))) *
                    (c[k] + d[k] * std::exp(e[k] * angle) + f[k] * square + g[k] * aureole +
                     i[k] * std::sqrt(height));
      }
    }
  }
  return total * (2.0 / (rings * spokes));
}

/// The XYZ of the sun's radiance, less what air, aerosols and ozone take. Other gases absorb only where the
/// eye is all but blind.
Vec3 sun_radiance(double elevation, double turbidity) {
  // From 400 to 700 nm: the sun in W/(m^2 sr nm), ozone's absorption a cm, and the CIE's 1931 observer.
  constexpr double bands[31][5] = {
      {21127.5, 0, 0.0143, 0.0004, 0.0679},     {25888.2, 0, 0.0435, 0.0012, 0.2074},
      {25829.1, 0, 0.1344, 0.0040, 0.6456},     {24232.3, 0, 0.2839, 0.0116, 1.3856},
      {26760.5, 0.003, 0.3483, 0.0230, 1.7471}, {29658.3, 0.003, 0.3362, 0.0380, 1.7721},
      {30545.4, 0.006, 0.2908, 0.0600, 1.6692}, {30057.5, 0.009, 0.1954, 0.0910, 1.2876},
      {30663.7, 0.014, 0.0956, 0.1390, 0.8130}, {28830.4, 0.021, 0.0320, 0.2080, 0.4652},
      {28712.1, 0.030, 0.0049, 0.3230, 0.2720}, {27825.0, 0.040, 0.0093, 0.5030, 0.1582},
      {27100.6, 0.048, 0.0633, 0.7100, 0.0782}, {27233.6, 0.063, 0.1655, 0.8620, 0.0422},
      {26361.3, 0.075, 0.2904, 0.9540, 0.0203}, {25503.8, 0.085, 0.4334, 0.9950, 0.0087},
      {25060.2, 0.103, 0.5945, 0.9950, 0.0039}, {25311.6, 0.120, 0.7621, 0.9520, 0.0021},
      {25355.9, 0.120, 0.9163, 0.8700, 0.0017}, {25134.2, 0.115, 1.0263, 0.7570, 0.0011},
      {24631.5, 0.125, 1.0622, 0.6310, 0.0008}, {24173.2, 0.120, 1.0026, 0.5030, 0.0003},
      {23685.3, 0.105, 0.8544, 0.3810, 0.0002}, {23212.1, 0.090, 0.6424, 0.2650, 0},
      {22827.7, 0.079, 0.4479, 0.1750, 0},      {22339.8, 0.067, 0.2835, 0.1070, 0},
      {21970.2, 0.057, 0.1649, 0.0610, 0},      {21526.7, 0.048, 0.0874, 0.0320, 0},
      {21097.9, 0.036, 0.0468, 0.0170, 0},      {20728.3, 0.028, 0.0227, 0.0082, 0},
      {20240.4, 0.023, 0.0114, 0.0041, 0}};
  constexpr double ozone_layer = 0.35;
  const double air_mass = 1 / (std::sin(elevation) + 0.15 * std::pow(3.885 + elevation / radians(1), -1.253));
  const double aerosols = 0.04608366 * turbidity - 0.04586026;
  Vec3 total;
  for (int band = 0; band < 31; ++band) {
    const auto& [sun, ozone, x, y, z] = bands[band];
    const double microns = 0.4 + 0.01 * band;
    const double depth =
        0.008735 * std::pow(microns, -4.08) + aerosols * std::pow(microns, -1.3) + ozone * ozone_layer;
    total += Vec3{x, y, z} * (10 * sun * std::exp(-air_mass * depth));
  }
  return total;
}

}  // namespace

SkyModel::SkyModel(const Environment& environment)
    : below(environment.daylight.below),
      stretch(static_cast<float>(environment.daylight.stretch)),
      cap(static_cast<float>(1 - std::cos(radians(environment.daylight.sun_angle / 2)))) {
  const Daylight& day = environment.daylight;
  const Vec3 zenith = normalized(environment.rotation.vector(day.up.value_or(Vec3{0, 1, 0})));
  const Vec3 to_sun = normalized(environment.rotation.vector(day.sun));
  const double height = dot(to_sun, zenith);
  const Vec3 bearing = normalized(to_sun - zenith * height);
  const auto at_elevation = [&](double angle) {
    return normalized(zenith * std::sin(angle) + bearing * std::cos(angle));
  };
  const double true_elevation = std::asin(std::clamp(height, -1.0, 1.0));
  const double elevation = std::max(true_elevation, 0.0);
  up = zenith.as<float>();
  sun = at_elevation(elevation).as<float>();
  to_disc = at_elevation(pi / 2 - (pi / 2 - true_elevation) * day.stretch);
  risen = static_cast<float>(std::clamp(0.5 + 0.5 * true_elevation / true_sun_radius, 0.0, 1.0));

  const Transform rgb = srgb_from_xyz(), xyz = rgb.inverse();
  const Vec3 albedo = xyz.vector(day.ground.as<double>()).cwiseQuotient(xyz.vector(Vec3::all(1)).eigen());
  const SkyTerms exact = sky_terms(elevation, day.turbidity, albedo);
  for (std::size_t i = 0; i < terms.size(); ++i) terms[i] = exact[i].as<float>();
  // The model ends at sunset. From there to 6 degrees down, the light falls from about 400 to 3.4 lux.
  const double dusk = std::pow(3.4 / 400, (elevation - true_elevation) / radians(6));
  const double sky_scale = per_watt * environment.strength * day.sky_strength * dusk;
  for (int k = 0; k < 3; ++k) to_rgb[k] = (rgb.row(k) * sky_scale).as<float>();

  const double sun_scale =
      per_watt * environment.strength * day.sun_strength * 2 * (1 - std::cos(true_sun_radius));
  sunlight = max(rgb.vector(sun_radiance(elevation, day.turbidity)) * sun_scale, Vec3{}).as<float>();
  if (below != Daylight::Below::ground) return;
  ground = day.ground * (max(rgb.vector(level_skylight(exact, elevation)) * sky_scale, Vec3{}).as<float>() +
                         sunlight * (risen * static_cast<float>(std::sin(elevation))));
}

// Blanco-Muriel and others, "Computing the Solar Vector", 2001.
Vec3 sun_position(const SunClock& clock) {
  // In a year that starts in March, the leap day comes last.
  const double year = clock.year - (clock.month <= 2 ? 1 : 0), month = (clock.month + 9) % 12;
  const double hours = clock.hours - clock.timezone;
  // Since noon of 1 January 2000.
  const double days = 365 * year + std::floor(year / 4) - std::floor(year / 100) + std::floor(year / 400) +
                      std::floor((153 * month + 2) / 5) + clock.day - 730426.5 + hours / 24;
  const double node = 2.1429 - 0.0010394594 * days, anomaly = 6.24006 + 0.0172019699 * days;
  const double longitude = 4.895063 + 0.017202791698 * days + 0.03341607 * std::sin(anomaly) +
                           0.00034894 * std::sin(2 * anomaly) - 0.0001134 - 0.0000203 * std::sin(node);
  const double obliquity = 0.4090928 - 6.214e-9 * days + 0.0000396 * std::cos(node);
  const double declination = std::asin(std::sin(obliquity) * std::sin(longitude));
  const double hour_angle = radians(15 * (6.6974243242 + 0.0657098283 * days + hours) + clock.longitude) -
                            std::atan2(std::cos(obliquity) * std::sin(longitude), std::cos(longitude));
  const double latitude = radians(clock.latitude);
  const Vec3 pole{0, std::sin(latitude), -std::cos(latitude)},
      noon{0, std::cos(latitude), std::sin(latitude)};
  return pole * std::sin(declination) +
         (noon * std::cos(hour_angle) - Vec3{std::sin(hour_angle), 0, 0}) * std::cos(declination);
}

}  // namespace glint
