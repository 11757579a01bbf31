#include "formats/mitsuba/element.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/spelling.hpp"
#include "formats/scanner.hpp"

namespace glint::mitsuba {

std::string modern_name(std::string_view name) {
  std::string parted;
  for (const char letter : name) {
    const bool follows_small = !parted.empty() && parted.back() >= 'a' && parted.back() <= 'z';
    if (follows_small && letter >= 'A' && letter <= 'Z') parted += '_';
    parted += letter;
  }
  return lowercase(parted);
}

std::string Element::description() const {
  if (const std::string* kind = find_attribute("type"))
    return fmt::format("the {} {}", tag, in_quotes(*kind));
  const std::string* written = find_attribute("name");
  return written != nullptr ? in_quotes(*written) : "the element " + in_quotes(tag);
}

const std::string* Element::find_attribute(std::string_view key) const {
  for (const auto& [own, value] : attributes) {
    if (own == key) return &value;
  }
  return nullptr;
}

const std::string& Element::attribute(std::string_view key) const {
  const std::string* value = find_attribute(key);
  if (value == nullptr) fail(fmt::format("{} lacks the attribute \"{}\"", description(), key));
  return *value;
}

std::vector<double> Element::numbers(std::string_view key, std::string_view unit) const {
  std::string list = attribute(key);
  list.erase(list.find_last_not_of(unit) + 1);
  std::ranges::replace(list, ',', ' ');
  std::vector<double> values;
  for (Scanner scanner(list, ""); scanner.more();) {
    const std::string_view word = scanner.peek_word();
    const std::optional<double> value = scanner.try_number();
    if (!value) fail(fmt::format("{}: expected a number, found {}", description(), in_quotes(word)));
    if (!any_number.holds(*value)) fail(fmt::format("{}: {}", description(), any_number.fault(*value)));
    values.push_back(*value);
  }
  return values;
}

double Element::one_number(std::string_view key, Range range, std::string_view unit) const {
  const std::vector<double> values = numbers(key, unit);
  if (values.size() != 1)
    fail(fmt::format("{}: expected one number, found {}", description(), values.size()));
  if (!range.holds(values[0])) fail(fmt::format("{}: {}", description(), range.fault(values[0])));
  return values[0];
}

Vec3 Element::own_vector(double fallback) const {
  if (find_attribute("value") == nullptr) {
    const auto part = [&](std::string_view key) {
      const std::string* given = find_attribute(key);
      return given != nullptr && !given->empty() ? one_number(key) : fallback;
    };
    return {part("x"), part("y"), part("z")};
  }
  const std::vector<double> values = numbers("value");
  if (values.size() == 1) return Vec3::all(values[0]);
  if (values.size() != 3)
    fail(fmt::format("{}: expected one number or three, found {}", description(), values.size()));
  return {values[0], values[1], values[2]};
}

const Element* Element::find(std::string_view key) const {
  is_open = true;
  const Element* found = nullptr;
  // Of two with one name the later counts, and the earlier is reported as unread.
  for (const Element* child : children) {
    if (child->name == key) found = child;
  }
  if (found == nullptr) return nullptr;
  found->is_read = true;
  return found->target;
}

const Element& Element::require(std::string_view key) const {
  const Element* found = find(key);
  if (found == nullptr) fail(fmt::format("{} lacks \"{}\"", description(), key));
  return *found;
}

const Element* Element::find_as(std::string_view key, std::initializer_list<std::string_view> tags) const {
  const Element* found = find(key);
  if (found != nullptr && std::ranges::count(tags, found->tag) == 0)
    found->fail(fmt::format("\"{}\" must be a <{}>, not {}", key, *tags.begin(), in_quotes(found->tag)));
  return found;
}

std::vector<const Element*> Element::nested(std::string_view kind) const {
  is_open = true;
  std::vector<const Element*> found;
  for (const Element* child : children) {
    if (child->target->tag != kind) continue;
    child->is_read = true;
    found.push_back(child->target);
  }
  return found;
}

const Element* Element::first(std::string_view kind) const {
  is_open = true;
  for (const Element* child : children) {
    if (child->target->tag != kind) continue;
    child->is_read = true;
    return child->target;
  }
  return nullptr;
}

void Element::ignore(std::initializer_list<std::string_view> keys) const {
  for (const std::string_view key : keys) find(key);
}

double Element::number(std::string_view key, double fallback, Range range) const {
  const Element* found = find_as(key, {"float", "integer"});
  return found != nullptr ? found->one_number("value", range) : fallback;
}

int Element::integer(std::string_view key, int fallback, Range range) const {
  const double value = number(key, fallback, range);
  if (value != std::floor(value)) require(key).fail(fmt::format("\"{}\" must be a whole number", key));
  return static_cast<int>(value);
}

bool Element::boolean(std::string_view key, bool fallback) const {
  const Element* found = find_as(key, {"boolean"});
  if (found == nullptr) return fallback;
  const std::string value = lowercase(found->attribute("value"));
  if (value != "true" && value != "false")
    found->fail(fmt::format("\"{}\": expected true or false, found {}", key, in_quotes(value)));
  return value == "true";
}

std::string Element::text(std::string_view key, std::string_view fallback) const {
  const Element* found = find_as(key, {"string"});
  return found != nullptr ? found->attribute("value") : std::string(fallback);
}

std::size_t Element::choice(std::string_view key, std::initializer_list<std::string_view> choices) const {
  const std::string value = lowercase(text(key, *choices.begin()));
  const auto* found = std::ranges::find(choices, value);
  if (found == choices.end())
    require(key).fail(fmt::format("\"{}\" cannot be {}{}", key, in_quotes(value), suggest(value, choices)));
  return static_cast<std::size_t>(found - choices.begin());
}

Vec3 Element::vector(std::string_view key, Vec3 fallback) const {
  const Element* found = find_as(key, {"vector", "point"});
  return found != nullptr ? found->own_vector() : fallback;
}

Transform Element::transform(std::string_view key) const {
  const Element* found = find_as(key, {"transform", "animation"});
  if (found != nullptr && found->tag == "animation") {
    // The further keyframes stay unread, for those that cannot move.
    const Element* start = found->first("transform");
    if (start == nullptr) found->fail("the animation has no <transform>");
    found = start;
  }
  return found != nullptr ? found->own_transform() : Transform();
}

}  // namespace glint::mitsuba
