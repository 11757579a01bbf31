#include "formats/json/convert.hpp"

#include <charconv>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/srgb.hpp"
#include "formats/paths.hpp"

namespace glint {
namespace {

/// Counts insertions, deletions, substitutions and swaps of neighbours, and ignores letter case.
std::size_t edit_distance(std::string_view first, std::string_view second) {
  constexpr std::size_t longest = 64;
  const std::string a = lowercase(first.substr(0, longest));
  const std::string b = lowercase(second.substr(0, longest));
  std::vector<std::size_t> table((a.size() + 1) * (b.size() + 1));
  const auto cost = [&](std::size_t i, std::size_t j) -> std::size_t& {
    return table[i * (b.size() + 1) + j];
  };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cost(i, j) = i + j;
      if (i == 0 || j == 0) continue;
      cost(i, j) = std::min(
          {cost(i - 1, j) + 1, cost(i, j - 1) + 1, cost(i - 1, j - 1) + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost(i, j) = std::min(cost(i, j), cost(i - 2, j - 2) + 1);
      }
    }
  }
  return table.back();
}

/// Undoes what JSON makes of the backslashes in "models\teapot.obj".
std::string restore_backslashes(std::string_view path) {
  std::string result;
  for (const char c : path) {
    const std::size_t escape = std::string_view("\b\f\n\r\t").find(c);
    result += escape == std::string::npos ? std::string{c} : std::string{'\\', "bfnrt"[escape]};
  }
  return result;
}

Color hex_to_color(const Json& value) {
  const std::string& text = *value.string;
  unsigned bits = 0;
  if (text.size() != 7 || text[0] != '#' || std::from_chars(&text[1], &text[7], bits, 16).ptr != &text[7]) {
    const bool names_file = std::filesystem::path(text).has_extension() &&
                            std::isalpha(static_cast<unsigned char>(text.back())) != 0;
    if (names_file)
      value.fail(fmt::format(R"(expected a colour; an image is written as {{"file": {}}})", in_quotes(text)));
    value.fail_expecting("a colour: a number, [r, g, b] or \"#rrggbb\"");
  }
  const auto channel = [&](int shift) { return srgb_to_linear((bits >> shift & 255) / 255.0); };
  return Vec3{channel(16), channel(8), channel(0)}.as<float>();
}

/// Some course scenes have a fourth number, which the course's own reader never looks at.
std::span<const Json> to_triple(const Json& value, std::string_view shape) {
  const bool has_spare =
      value.source->lenient && value.children.size() == 4 && value.children[3].is(Json::Kind::number);
  return to_list(value, has_spare ? 4 : 3, shape);
}

}  // namespace

void require_in_range(const Json& place, double number, Range range, std::string_view subject) {
  if (range.excludes_min ? number <= range.min : number < range.min) {
    place.fail(fmt::format("{}must be {} {}, but is {}", subject,
                           range.excludes_min ? "more than" : "at least", range.min, number));
  }
  if (range.excludes_max ? number >= range.max : number > range.max) {
    place.fail(fmt::format("{}must be {} {}, but is {}", subject,
                           range.excludes_max ? "less than" : "at most", range.max, number));
  }
}

double to_number(const Json& value, Range range) {
  if (!value.is(Json::Kind::number)) value.fail_expecting("a number");
  require_in_range(value, value.number, range);
  return value.number;
}

std::int64_t to_integer(const Json& value, Range range) {
  if (!value.is(Json::Kind::number) || value.number != std::floor(value.number)) {
    value.fail_expecting("a whole number");
  }
  return static_cast<std::int64_t>(to_number(value, range));
}

bool to_boolean(const Json& value) {
  if (!value.is(Json::Kind::boolean)) value.fail_expecting("true or false");
  return value.number != 0;
}

const std::string& to_text(const Json& value) {
  if (!value.is(Json::Kind::string)) value.fail_expecting("a string");
  return *value.string;
}

std::span<const Json> to_list(const Json& value) {
  if (!value.is(Json::Kind::array)) value.fail_expecting("a list");
  return value.children;
}

std::span<const Json> to_list(const Json& value, std::size_t size, std::string_view shape) {
  if (!value.is(Json::Kind::array) || value.children.size() != size) value.fail_expecting(shape);
  return value.children;
}

Vec3 to_vector(const Json& value, Range range) {
  const auto items = to_triple(value, "a list of 3 numbers");
  return {to_number(items[0], range), to_number(items[1], range), to_number(items[2], range)};
}

Vec3 to_direction(const Json& value) {
  const Vec3 vector = to_vector(value);
  const double largest = max_component(abs(vector));
  if (largest == 0) value.fail("a direction cannot be [0, 0, 0]");
  // The square of a tiny length would underflow.
  return normalized(largest < 1e-100 ? vector / largest : vector);
}

Color to_color(const Json& value) {
  if (value.is(Json::Kind::string)) return hex_to_color(value);
  if (value.is(Json::Kind::number)) return Vec3::all(to_number(value, ranges::not_negative)).as<float>();
  to_triple(value, "a colour: a number, [r, g, b] or \"#rrggbb\"");
  return to_vector(value, ranges::not_negative).as<float>();
}

std::filesystem::path to_file(const Json& value) {
  const std::string reference = restore_backslashes(to_text(value));
  const std::filesystem::path& folder = value.source->folder;
  auto file = find_referenced_file(reference, folder);
  // A shell completes names from the current folder.
  if (!file && value.source->is_override) file = find_referenced_file(reference, {});
  if (!file) {
    value.fail(fmt::format("cannot find the file {} from the folder {}", in_quotes(reference),
                           in_quotes(folder.empty() ? "." : folder.string())));
  }
  return *file;
}

bool is_misspelling(std::string_view word, std::string_view intended) {
  return edit_distance(word, intended) <= std::max<std::size_t>(1, intended.size() / 3);
}

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
  if (known.empty()) return "; none is defined";
  const std::string_view nearest = *std::min_element(known.begin(), known.end(), [&](auto a, auto b) {
    return edit_distance(word, a) < edit_distance(word, b);
  });
  if (is_misspelling(word, nearest)) return "; did you mean " + in_quotes(nearest) + "?";
  constexpr std::size_t most_listed = 40;
  std::string list = "; expected one of ";
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (i == most_listed) return list + ", ...";
    list += (i == 0 ? "" : ", ") + in_quotes(known[i]);
  }
  return list;
}

std::size_t to_name_index(const Json& value, std::span<const std::string_view> names) {
  std::string name = lowercase(to_text(value));
  // From the second character, as an axis may start with a minus.
  for (std::size_t i = 1; i < name.size(); ++i) {
    if (name[i] == '-' || name[i] == ' ') name[i] = '_';
  }
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    value.fail(fmt::format("unknown {} {}{}", value.key != nullptr ? *value.key : "name",
                           in_quotes(*value.string), suggest(name, names)));
  }
  return found - names.begin();
}

}  // namespace glint
