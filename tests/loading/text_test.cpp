#include "formats/text.hpp"

#include <random>

#include "formats/file_gate.hpp"
#include "formats/paths.hpp"
#include "formats/scanner.hpp"
#include "loading/scenes.hpp"

namespace glint::testing {
namespace {

template <typename Unit>
std::string wide_bytes(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
    }
  }
  return bytes;
}

}  // namespace

TEST_CASE("UTF-16 and UTF-32 become UTF-8, with or without a mark") {
  const bool big_endian = GENERATE(false, true);
  const int skipped = GENERATE(0, 1);
  const std::string expected = "{\u00E9\u4E16\U0001F600}";
  const auto utf16 = std::u16string_view(u"\uFEFF{\u00E9\u4E16\U0001F600}").substr(skipped);
  const auto utf32 = std::u32string_view(U"\uFEFF{\u00E9\u4E16\U0001F600}").substr(skipped);
  CHECK(decode_text(wide_bytes(utf16, big_endian), "a") == expected);
  CHECK(decode_text(wide_bytes(utf32, big_endian), "a") == expected);
  CHECK(decode_text((skipped != 0 ? "" : "\uFEFF") + expected, "a") == expected);
}

TEST_CASE("plain text is not copied, and broken UTF-16 is refused") {
  std::string text(1000, 'v');
  const void* storage = text.data();
  const std::string decoded = decode_text(std::move(text), "a");
  CHECK(decoded.data() == storage);
  CHECK_THROWS_WITH(decode_text(std::string("\xFF\xFE{\0}", 5), "a"), contains("a: the UTF-16 text ends in"));
  CHECK_THROWS_WITH(decode_text(std::string("\xFF\xFE\x00\xD8}\0", 6), "a"), contains("not valid UTF-16"));
}

TEST_CASE("references from other systems find their files") {
  const Scratch folder;
  const auto wood = folder.write("Maps/Wood.png", "");
  CHECK(find_referenced_file("maps\\WOOD.PNG", folder.path()) == wood);
  CHECK(find_referenced_file(wood.string(), "elsewhere") == wood);
  CHECK(!find_referenced_file("Maps", folder.path()));
  for (const char* stale : {R"(C:\Users\me\maps\wood.png)", "/no/such/place/Maps/Wood.png"}) {
    CHECK(!find_referenced_file(stale, folder.path()));
    CHECK(FileGate(folder.path(), {}).find(stale, folder.path(), FileGate::Kind::data).value().name == wood);
  }
  const auto exact = folder.write("Maps/wood.png", "");
  CHECK(find_referenced_file("Maps/wood.png", folder.path()) == exact);
}

TEST_CASE("an untidy scene file reads like a clean one") {
  const Scratch folder;
  folder.write("mod\u00E8les/tri.stl", one_triangle_stl);
  folder.write("mod\u00E8les/one.stl", one_triangle_stl);
  const std::u16string_view text =
      u"\uFEFF// a \"comment\r\n{/* , */\"objects\"/**/:[\r\n"
      u"{\"type\":\"SOUP\",\"stl\":\"mod\u00E8les\\\\TRI.STL\"}, // escaped\r\n"
      u"{\"type\":\"Mesh\",\"file\":\"mod\u00E8les\\tri.stl\"},\r\n"
      u"{\"type\":\"mesh\",\"file\":\"mod\u00E8les\\one.stl\"}]}";
  const Scene scene = load(folder.write("sc\u00E8ne.JSON", wide_bytes(text, false)), {.strict = true});
  REQUIRE(scene.description().objects.size() == 3);
  for (const Object& object : scene.description().objects)
    CHECK(vector_area(mesh_in(object)) == Vec3{0, 0, 0.5});
}

TEST_CASE("decimals of any length round as the C library rounds them") {
  std::mt19937_64 dice(1);
  for (int i = 0; i < 5000; ++i) {
    std::string word = std::to_string(dice() >> dice() % 64);
    if (i % 3 > 0) word.insert(dice() % (word.size() + 1), ".");
    if (i % 2 > 0) word.insert(0, "-");
    INFO(word);
    REQUIRE(Scanner(word, "a").number() == std::strtod(word.c_str(), nullptr));
  }
  CHECK(std::signbit(Scanner("-0.0", "a").number()));
  CHECK(Scanner("1234567890123456789", "a").integer() == 1234567890123456789);
  CHECK_THROWS_WITH(Scanner("18446744073709551617", "a").integer(), contains("a whole number"));
}

}  // namespace glint::testing
