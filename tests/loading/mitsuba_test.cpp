#include <random>

#include "base/files.hpp"
#include "formats/mitsuba/serialized.hpp"
#include "image/zlib_stream.hpp"
#include "loading/scenes.hpp"

// What the scenes mean is tested in tests/cli/test_mitsuba.py.
namespace glint::testing {

TEST_CASE("a damaged Mitsuba scene loads or gives an error with its place") {
  const std::filesystem::path seeds = GLINT_FUZZ_SEEDS;
  const std::string clean = read_file(seeds / "mitsuba.xml");
  const LoadOptions options{.strict = true, .allow = {seeds}};
  CHECK(load_bytes(clean, "a.xml", options).objects.size() == 5);

  constexpr std::string_view values[] = {"",      "0",    "-1",    "1e30",   "1e-30", "1e99",  "nan",
                                         "0 0 0", "$spp", "image", "mixed",  "group", "null",  "sphere",
                                         "true",  "1:2",  "#",     "weight", "cube",  "bitmap"};
  std::mt19937 random(1);
  int refused = 0;
  constexpr int trials = 300;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = clean;
    const std::size_t start = text.rfind("=\"", 20 + random() % (text.size() - 20)) + 2;
    text.replace(start, text.find('"', start) - start, values[random() % std::size(values)]);
    try {
      for (const Object& object : load_bytes(text, "a.xml", {.allow = {seeds}}).objects)
        REQUIRE(std::isnormal(object.transform->determinant()));
    } catch (const Error& error) {
      ++refused;
      REQUIRE_THAT(error.what(), Catch::Matches(R"(a\.xml:\d+:\d+: .*)"));
    }
  }
  CHECK(refused > trials / 10);
  CHECK(refused < trials);
}

TEST_CASE("a damaged serialized mesh is refused, or has its indices in range") {
  // Flags for single precision, an empty name, the counts, three vertices at the origin, and a triangle.
  std::vector<std::uint8_t> clean(4 + 1 + 16 + 36 + 12);
  clean[1] = 0x10;
  clean[5] = 3;
  clean[13] = 1;
  std::mt19937 random(1);
  int refused = 0;
  constexpr int trials = 300;
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<std::uint8_t> body = clean;
    body[random() % body.size()] = static_cast<std::uint8_t>(random());
    std::string file = std::string("\x1C\x04\x04\0", 4) + zlib_stream(1, [&](std::size_t) { return body; });
    file += std::string(8, '\0') + std::string("\1\0\0\0", 4);
    if (trial % 3 == 0) file[random() % file.size()] = static_cast<char>(random());
    try {
      const Mesh mesh = mitsuba::read_serialized(file, 0, "a").mesh;
      for (const Triangle& triangle : mesh.triangles)
        REQUIRE(std::ranges::max(triangle) < mesh.positions.size());
    } catch (const Error& error) {
      ++refused;
      REQUIRE(std::string_view(error.what()).starts_with("a: "));
    }
  }
  CHECK(refused > trials / 10);
  CHECK(refused < trials * 9 / 10);
}

}  // namespace glint::testing
