#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "base/srgb.hpp"
#include "formats/foreign/spectra.hpp"
#include "formats/mitsuba/reading.hpp"
#include "formats/text.hpp"

namespace glint::mitsuba {
namespace {

constexpr Range temperatures{1, 1e6}, wavelengths{1, 1e6};

Color triple_of(const Element& value) {
  const std::string* text = value.find_attribute("value");
  if (text == nullptr || !text->starts_with('#')) return tamed_color(value.own_vector());
  unsigned code = 0;
  const char* end = text->data() + text->size();
  if (text->size() != 7 || std::from_chars(text->data() + 1, end, code, 16).ptr != end)
    value.fail("expected a colour such as #ff8000, found " + in_quotes(*text));
  return (Vec3(code >> 16, code >> 8 & 255, code & 255) / 255).as<float>();
}

spectra::Table table_from(const Element& value, std::string text, std::string_view name) {
  std::ranges::replace_if(
      text, [](char letter) { return letter == ':' || letter == ','; }, ' ');
  return at_place_of(value, [&] { return spectra::parse_table(text, name); });
}

/// Before version 2 a reflectance is weighed like a light, so that a flat one is pinkish.
Color color_of_table(const Element& value, const spectra::Table& table, Quantity quantity) {
  const Color color = quantity == Quantity::emission || value.is_legacy ? spectra::of_emission(table)
                                                                        : spectra::of_reflectance(table);
  return quantity == Quantity::reflectance ? min(color, Color::all(1)) : color;
}

/// The plugins "regular" and "irregular".
spectra::Table listed_table(const Element& spectrum) {
  const std::vector<double> values = spectrum.require("values").numbers("value");
  if (values.size() < 2) spectrum.fail("a spectrum needs at least two values");
  std::vector<double> places;
  if (spectrum.type() == "irregular") {
    places = spectrum.require("wavelengths").numbers("value");
  } else {
    const double first = spectrum.number("wavelength_min", spectrum.number("lambda_min", 360), wavelengths);
    const double last = spectrum.number("wavelength_max", spectrum.number("lambda_max", 830), wavelengths);
    for (std::size_t i = 0; i < values.size(); ++i)
      places.push_back(
          std::lerp(first, last, static_cast<double>(i) / static_cast<double>(values.size() - 1)));
  }
  if (places.size() != values.size() ||
      std::ranges::adjacent_find(places, std::greater_equal()) != places.end())
    spectrum.fail("a spectrum needs rising wavelengths, and a value for each");
  spectra::Table table;
  for (std::size_t i = 0; i < values.size(); ++i) table.push_back({places[i], values[i]});
  return table;
}

Color color_of_plugin(Reading& reading, const Element& spectrum, Quantity quantity) {
  const std::string& type = spectrum.type();
  if (type == "regular" || type == "irregular")
    return color_of_table(spectrum, listed_table(spectrum), quantity);
  if (type == "blackbody") {
    return spectra::of_black_body(spectrum.require("temperature").one_number("value", temperatures),
                                  spectrum.number("wavelength_min", 360, wavelengths),
                                  spectrum.number("wavelength_max", 830, wavelengths));
  }
  if (type != "uniform" && type != "d65" && type != "srgb" && type != "srgb_d65" && type != "rawconstant") {
    reading.replace(spectrum, "grey");
    return Color::all(0.5F);
  }
  spectrum.ignore({"unbounded", "wavelength_min", "wavelength_max"});
  const Element* given = spectrum.find("value");
  if (given == nullptr) given = spectrum.find("color");
  if (given == nullptr) given = spectrum.first("rgb");
  if (given == nullptr) given = spectrum.first("spectrum");
  // D65 is the white of sRGB, so what it lights is weighed like a reflectance.
  const Color color = given != nullptr ? color_of(reading, *given, Quantity::coefficient) : Color::all(1);
  return color * tamed(spectrum.number("scale", 1));
}

Color color_of_spectrum(Reading& reading, const Element& spectrum, Quantity quantity) {
  if (spectrum.find_attribute("type") != nullptr) return color_of_plugin(reading, spectrum, quantity);
  if (const std::string* name = spectrum.find_attribute("filename")) {
    const FileGate::Found found = reading.document.require(spectrum, *name, "the spectrum");
    return color_of_table(
        spectrum,
        table_from(spectrum, decode_text(reading.file.gate.read(found), found.name), found.name.native()),
        quantity);
  }
  const std::string& text = spectrum.attribute("value");
  if (text.find(':') == std::string::npos) return triple_of(spectrum);
  return color_of_table(spectrum, table_from(spectrum, text, "its value"), quantity);
}

/// As in <blackbody temperature="5000K" scale="0.01"/>.
Color color_of_black_body(const Element& body) {
  const double scale =
      body.find_attribute("scale") != nullptr ? body.one_number("scale", ranges::not_negative) : 1;
  return spectra::of_black_body(body.one_number("temperature", temperatures, "Kk")) * tamed(scale);
}

Color untamed_color(Reading& reading, const Element& value, Quantity quantity) {
  const std::string& tag = value.tag;
  if (tag == "spectrum") return color_of_spectrum(reading, value, quantity);
  if (tag == "blackbody") return color_of_black_body(value);
  if (tag != "rgb" && tag != "srgb" && tag != "float" && tag != "integer" && tag != "vector")
    value.fail(fmt::format("{} must be a colour, not {}", value.description(), in_quotes(tag)));
  const Color color = triple_of(value);
  if (tag != "srgb") return color;
  return tamed_color({srgb_to_linear(color.x), srgb_to_linear(color.y), srgb_to_linear(color.z)});
}

}  // namespace

Color color_of(Reading& reading, const Element& value, Quantity quantity) {
  const Color color = untamed_color(reading, value, quantity);
  return tamed_color({color.x, color.y, color.z});
}

Color plain_color(Reading& reading, const Element& owner, std::string_view key, Color fallback,
                  Quantity quantity) {
  const Element* value = owner.find(key);
  if (value == nullptr) return fallback;
  if (value->tag != "texture") return color_of(reading, *value, quantity);
  reading.warn(*value, fmt::format("\"{}\" cannot have a texture here, and keeps its default", key));
  return fallback;
}

}  // namespace glint::mitsuba
