#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>

// Changing bytes seldom turns a number in a text into an extreme one, so every third mutation does that.
namespace {

constexpr std::array<std::string_view, 20> extreme_numbers{
    "0",     "-0",    "1",          "-1",          "2",
    "180",   "65536", "2147483647", "2147483648",  "4294967295",
    "1e-30", "1e-45", "1e-320",     "1e9",         "-1e30",
    "1e30",  "1e39",  "1e308",      "0.999999999", "9223372036854775807"};

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer fixes the names.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t room,
                                               unsigned seed) {
  constexpr std::string_view number_characters = "0123456789.-";
  std::mt19937 random(seed);
  std::string text(data, data + size);
  const std::size_t inside = text.find_first_of(number_characters, random() % (size + 1));
  if (random() % 3 != 0 || inside == std::string::npos) return LLVMFuzzerMutate(data, size, room);
  const std::size_t begin = text.find_last_not_of(number_characters, inside) + 1;
  const std::size_t end = text.find_first_not_of(number_characters, inside);
  text.replace(begin, end - begin, extreme_numbers[random() % extreme_numbers.size()]);
  text.resize(std::min(text.size(), room));
  std::copy(text.begin(), text.end(), data);
  return text.size();
}
// NOLINTEND(readability-identifier-naming)
