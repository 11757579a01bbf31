#include "formats/foreign/spectra.hpp"

#include "loading/scenes.hpp"

namespace glint::testing {
namespace {

bool is_about(Color color, Color expected, float tolerance) {
  return max_component(abs(color - expected)) <= tolerance;
}

}  // namespace

TEST_CASE("an even spectrum reflects white, and shines as the illuminant E") {
  const spectra::Table even{{300, 1}, {900, 1}};
  CHECK(is_about(spectra::of_reflectance(even), Color::all(1), 1e-6F));
  CHECK(is_about(spectra::of_emission(even), spectra::of_xyz({1, 1, 1}), 2e-3F));
  CHECK(is_about(spectra::illuminant("D65").value(), Color::all(1), 2e-3F));
  const Color red = spectra::of_reflectance({{600, 1}, {900, 1}});
  CHECK(red.x > 0.7);
  CHECK(red.y + red.z == 0);
}

TEST_CASE("a black body has the colour and the luminance that the tables give") {
  const Color tungsten = spectra::of_black_body(2856);
  CHECK(is_about(tungsten / static_cast<float>(spectra::luminance(tungsten)),
                 spectra::illuminant("A").value(), 3e-3F));
  // Freezing platinum defined the candela: 60 of them to the square centimetre.
  CHECK(683 * 106.857 * spectra::luminance(spectra::of_black_body(2042)) == Approx(6e5).epsilon(0.03));
  CHECK(spectra::of_black_body(0) == Color{});
}

TEST_CASE("metals and glasses are known by name, and keep their reflectance and dispersion") {
  const auto table = [](const std::string& name) { return spectra::named_table(name).value(); };
  for (const std::string name : {"Ag", "Al", "Au", "Cu"}) {
    // Tungsten's author reduced the full tables by himself.
    const ComplexIndex index = spectra::metal(name + "_palik").value();
    CHECK(is_about(spectra::of_emission(table("metal-" + name + "-eta")), index.eta, 0.03F));
    CHECK(is_about(spectra::of_emission(table("metal-" + name + "-k")), index.k, 0.03F));
  }
  const ComplexIndex grey = spectra::of_conductor({{500, 2}}, {{500, 3}});
  CHECK(is_about(grey.eta, Color::all(2), 1e-4F));
  CHECK(is_about(grey.k, Color::all(3), 1e-4F));
  CHECK(spectra::of_glass(table("glass-BK7")).ior == Approx(1.5168).margin(1e-4));
  CHECK(spectra::of_glass(table("glass-BK7")).abbe == Approx(64.17).epsilon(0.01));
  CHECK(spectra::named_ior("Water") == 1.333F);
  CHECK_FALSE(spectra::metal("Xx"));
}

TEST_CASE("a file of a spectrum is read, or refused at its fault") {
  CHECK(spectra::parse_table("# a lamp\n400 1\r\n500 2.5\n").back().value == 2.5);
  CHECK_THROWS_WITH(spectra::parse_table("400 1\n300 1", "a.spd"),
                    contains("a.spd:2:1: the wavelengths must"));
  CHECK_THROWS_WITH(spectra::parse_table("400", "a.spd"), contains("expected the value"));
}

}  // namespace glint::testing
