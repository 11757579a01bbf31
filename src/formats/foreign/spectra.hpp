#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/vector.hpp"
#include "materials/metals.hpp"

// Other renderers' spectra as linear sRGB. A colour outside its gamut loses its negative channels.
namespace glint::spectra {

struct Sample {
  double nanometres, value;
};
/// By rising wavelength. It is linear between them, and 0 beyond.
using Table = std::vector<Sample>;

struct Glass {
  double ior, abbe;  ///< At Fraunhofer's d line. Abbe's number is 0 for no dispersion.

  /// By Cauchy's equation.
  double ior_at(double nanometres) const;
};

Color of_xyz(Vec3 xyz);
double luminance(Color color);

/// As it looks under D65, so an even 1 is white.
Color of_reflectance(const Table& table);
/// An even 1 has a luminance of 1, and is a little pink.
Color of_emission(const Table& table);
/// The same of Planck's law, in W / (m^2 sr nm), between two wavelengths.
Color of_black_body(double kelvin, double from = 360, double to = 830);
/// The index whose reflectance head-on is the colour of the measured one's.
ComplexIndex of_conductor(const Table& eta, const Table& k);
Glass of_glass(const Table& eta);

/// Pairs of a wavelength and a value, with # for comments. Throws Error, whose place is a line and column of
/// `name`.
Table parse_table(std::string_view text, std::string_view name = "spectrum");

/// By Mitsuba's names, such as "Au" and "a-C", and as it reduces them to three channels.
std::optional<ComplexIndex> metal(std::string_view name);
/// By Mitsuba's names, such as "water".
std::optional<float> named_ior(std::string_view name);
/// By pbrt's names, such as "metal-Au-eta" and "glass-BK7".
std::optional<Table> named_table(std::string_view name);
/// A standard one such as "D65" or "F4", at a luminance of 1.
std::optional<Color> illuminant(std::string_view name);

}  // namespace glint::spectra
