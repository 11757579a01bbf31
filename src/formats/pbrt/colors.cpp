#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "formats/pbrt/context.hpp"
#include "formats/text.hpp"

// Version 3 reduces every spectrum to three channels as if it shone. Version 4 traces spectra, in a white
// that is D65.
namespace glint::pbrt {
namespace {

constexpr std::array<std::string_view, 4> color_space_names{"srgb", "rec2020", "dci-p3", "aces2065-1"};
/// Into linear sRGB, by rows. The white of ACES is adapted by Bradford's method.
constexpr double color_space_rows[][9] = {
    {1, 0, 0, 0, 1, 0, 0, 0, 1},
    {1.6605, -0.5876, -0.0729, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1188},
    {1.2249, -0.2249, 0, -0.0421, 1.0421, 0, -0.0196, -0.0786, 1.0982},
    {2.5217, -1.1341, -0.3876, -0.2765, 1.3727, -0.0962, -0.0154, -0.1530, 1.1684}};

std::optional<Color> standard_light(const Parameter& given) {
  if (given.type != type::spectrum || given.words.empty()) return std::nullopt;
  const std::string& name = given.word();
  if (!name.starts_with("stdillum-") && !name.starts_with("illum-")) return std::nullopt;
  return spectra::illuminant(name.substr(name.find('-') + 1));
}

/// For all but tables.
Color untabulated(const Parameter& given) {
  if (const std::optional<Color> light = standard_light(given)) return *light;
  if (given.type == type::blackbody) {
    // Version 3 has a scale after the temperature.
    const bool is_scaled = given.numbers.size() == 2;
    const double kelvin = given.exactly(is_scaled ? 2 : 1)[0];
    return tamed_color(normalized_black_body(kelvin).as<double>() * (is_scaled ? given.numbers[1] : 1));
  }
  const auto values = given.exactly(3);
  return given.type == type::xyz ? spectra::of_xyz({values[0], values[1], values[2]}) : rgb_at(given, 0);
}

}  // namespace

int color_space_index(const Statement& statement) {
  try {
    return static_cast<int>(name_index(statement.kind(), color_space_names, "colour space"));
  } catch (const Error& error) {
    statement.place.fail(error.what());
  }
}

Color rgb_at(const Parameter& given, std::size_t first) {
  const Vec3 rgb{given.numbers[first], given.numbers[first + 1], given.numbers[first + 2]};
  const double* m = color_space_rows[given.color_space];
  return tamed_color(
      {dot({m[0], m[1], m[2]}, rgb), dot({m[3], m[4], m[5]}, rgb), dot({m[6], m[7], m[8]}, rgb)});
}

Color normalized_black_body(double kelvin) {
  constexpr double peak_constant = 4.09567e-15;  // Planck's law where Wien's puts its peak, over T^5.
  return tamed_color(spectra::of_black_body(kelvin).as<double>() / (peak_constant * std::pow(kelvin, 5)));
}

std::optional<spectra::Table> Context::table(const Parameter& given) const {
  if (given.type != type::spectrum || standard_light(given)) return std::nullopt;
  spectra::Table samples;
  if (!given.words.empty()) {
    if (auto named = spectra::named_table(given.word())) return named;
    const FileGate::Found found = find_file(given.place, given.word(), "the spectrum");
    samples = spectra::parse_table(decode_text(file.gate.read(found), found.name), found.name.native());
  }
  if (given.numbers.size() % 2 != 0) given.fail("needs pairs of a wavelength and a value");
  for (std::size_t i = 0; i < given.numbers.size(); i += 2)
    samples.push_back({given.numbers[i], given.numbers[i + 1]});
  if (samples.empty()) given.fail("has no wavelengths");
  std::ranges::stable_sort(samples, {}, &spectra::Sample::nanometres);
  if (is_version_3 || samples.size() == 1) {
    samples.insert(samples.begin(), {std::min(samples.front().nanometres, 0.0), samples.front().value});
    samples.push_back({std::max(samples.back().nanometres, 1000.0), samples.back().value});
  }
  return samples;
}

Color Context::reflectance(const Parameter& given) const {
  const std::optional<spectra::Table> samples = table(given);
  if (!samples) return untabulated(given);
  return is_version_3 ? spectra::of_emission(*samples) : spectra::of_reflectance(*samples);
}

Color Context::emission(const Parameter& given) const {
  const std::optional<spectra::Table> samples = table(given);
  const Color light = samples ? spectra::of_emission(*samples) : untabulated(given);
  if (is_version_3 || given.type == type::rgb || given.type == type::xyz) return light;
  return tamed_color(light.as<double>() / spectra::luminance(light));
}

Color Context::color(const Statement& statement, std::string_view name, Color fallback) const {
  const Parameter* given = statement.find(name, type::color);
  return given != nullptr ? reflectance(*given) : fallback;
}

}  // namespace glint::pbrt
