#include "formats/foreign/spectra.hpp"

#include <functional>

#include "base/limits.hpp"
#include "formats/foreign/cie_tables.hpp"
#include "formats/scanner.hpp"

namespace glint::spectra {
namespace {

using Curve = std::function<double(double nanometres)>;

/// Fraunhofer's lines.
constexpr double line_d = 587.56, line_f = 486.13, line_c = 656.27;

/// The table is not empty. Beyond its ends it keeps their values.
double held_value(const Table& table, double nanometres) {
  const auto after = std::ranges::upper_bound(table, nanometres, {}, &Sample::nanometres);
  if (after == table.begin()) return after->value;
  const Sample& before = *(after - 1);
  if (after == table.end()) return before.value;
  return std::lerp(before.value, after->value,
                   (nanometres - before.nanometres) / (after->nanometres - before.nanometres));
}

Curve curve_of(const Table& table) {
  return [&table](double nanometres) {
    const bool is_within =
        !table.empty() && nanometres >= table.front().nanometres && nanometres <= table.back().nanometres;
    return is_within ? held_value(table, nanometres) : 0;
  };
}

/// The matrix of IEC 61966-2-1, to more digits.
Vec3 unbounded_rgb(Vec3 xyz) {
  return {dot({3.240479, -1.537150, -0.498535}, xyz), dot({-0.969256, 1.875991, 0.041556}, xyz),
          dot({0.055648, -0.204043, 1.057311}, xyz)};
}

Color bounded(Vec3 rgb) {
  return is_finite(rgb) ? min(max(rgb, Vec3()), Vec3::all(limits::coordinate)).as<float>() : Color();
}

/// Divided by the luminance of the light alone, which is D65 or else even.
Vec3 rgb_of(const Curve& curve, bool in_daylight) {
  constexpr int steps_a_row = 10;  // For the lines of a gas lamp.
  Vec3 xyz;
  double white = 0;
  for (std::size_t row = 0; row + 1 < std::size(cie_rows); ++row) {
    const CieRow &low = cie_rows[row], &high = cie_rows[row + 1];
    for (int step = 0; step < steps_a_row; ++step) {
      const double t = (step + 0.5) / steps_a_row;
      const Vec3 response = (Vec3{low.x, low.y, low.z} * (1 - t) + Vec3{high.x, high.y, high.z} * t) *
                            (in_daylight ? std::lerp(low.d65, high.d65, t) : 1);
      xyz += response * curve(cie_first + cie_step * (static_cast<double>(row) + t));
      white += response.y();
    }
  }
  return unbounded_rgb(xyz / white);
}

Vec3 reflected_rgb(const Curve& curve) {
  static const Vec3 white = rgb_of([](double /*nanometres*/) { return 1.0; }, true);
  return rgb_of(curve, true).cwiseQuotient(white.eigen());
}

}  // namespace

double Glass::ior_at(double nanometres) const {
  const auto term = [](double wavelength) { return 1 / (wavelength * wavelength); };
  if (abbe == 0) return ior;
  return ior + (ior - 1) / abbe * (term(nanometres) - term(line_d)) / (term(line_f) - term(line_c));
}

Color of_xyz(Vec3 xyz) { return bounded(unbounded_rgb(xyz)); }

double luminance(Color color) { return dot({0.212671, 0.715160, 0.072169}, color.as<double>()); }

Color of_reflectance(const Table& table) { return bounded(reflected_rgb(curve_of(table))); }

Color of_emission(const Table& table) { return bounded(rgb_of(curve_of(table), false)); }

Color of_black_body(double kelvin, double from, double to) {
  // 2 h c^2 and h c / k, for nanometres.
  constexpr double first_constant = 1.191042972e20, second_constant = 1.438776877e7;
  const auto planck = [&](double nanometres) {
    if (!(kelvin > 0) || nanometres < from || nanometres > to) return 0.0;
    return first_constant / std::pow(nanometres, 5) / std::expm1(second_constant / (nanometres * kelvin));
  };
  return bounded(rgb_of(planck, false));
}

ComplexIndex of_conductor(const Table& eta, const Table& k) {
  if (eta.empty() || k.empty()) return {of_reflectance(eta), of_reflectance(k)};
  const Vec3 reflectance = reflected_rgb([&](double nanometres) {
    const double n = held_value(eta, nanometres), loss = std::pow(held_value(k, nanometres), 2);
    return ((n - 1) * (n - 1) + loss) / ((n + 1) * (n + 1) + loss);
  });
  const Vec3 real = reflected_rgb([&](double nanometres) { return held_value(eta, nanometres); });
  Vec3 n, imaginary;
  for (int i = 0; i < 3; ++i) {
    // Only between these bounds is there a k that gives this reflectance.
    const double r = std::clamp(reflectance[i], 0.0, 0.995), most = (1 + std::sqrt(r)) / (1 - std::sqrt(r));
    n[i] = std::clamp(real[i], 1 / most, most);
    imaginary[i] = std::sqrt(std::max(r * std::pow(n[i] + 1, 2) - std::pow(n[i] - 1, 2), 0.0) / (1 - r));
  }
  return {bounded(n), bounded(imaginary)};
}

Glass of_glass(const Table& eta) {
  if (eta.empty()) return {1, 0};
  const double ior = held_value(eta, line_d), spread = held_value(eta, line_f) - held_value(eta, line_c);
  const double abbe = spread > 0 ? (ior - 1) / spread : 0;
  return {ior, abbe >= 1 && abbe <= 1000 ? abbe : 0};
}

Table parse_table(std::string_view text, std::string_view name) {
  Table table;
  for (Scanner scanner(text, name); scanner.more();) {
    const double nanometres = scanner.number("a wavelength");
    if (!table.empty() && nanometres < table.back().nanometres) scanner.fail("the wavelengths must rise");
    table.push_back({nanometres, scanner.number("the value at that wavelength")});
  }
  return table;
}

std::optional<Color> illuminant(std::string_view name) {
  for (const auto& [known, x, y] : white_points) {
    if (known == name) return of_xyz({x / y, 1, (1 - x - y) / y});
  }
  return std::nullopt;
}

}  // namespace glint::spectra
