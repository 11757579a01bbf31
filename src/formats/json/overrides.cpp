#include "formats/json/overrides.hpp"

#include <algorithm>
#include <charconv>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "formats/json/parse.hpp"

namespace glint {
namespace {

/// No key of a scene holds a slash or a tilde, so the escapes of RFC 6901 never arise.
std::vector<std::string_view> split_pointer(std::string_view pointer, const JsonSource& source) {
  std::vector<std::string_view> steps;
  while (!pointer.empty()) {
    steps.push_back(pointer.substr(1, pointer.find('/', 1) - 1));
    pointer.remove_prefix(steps.back().size() + 1);
    if (steps.back().empty()) fail("{}: the pointer has an empty step", source.name);
  }
  if (steps.size() > limits::json_nesting) fail("{}: the pointer is too long", source.name);
  return steps;
}

Json parse_override_value(std::string_view text, JsonSource& source) {
  source.text = text;
  try {
    return parse_json(source);
  } catch (const Error&) {
    if (text.starts_with('[') || text.starts_with('{')) throw;
    return {.kind = Json::Kind::string, .string = &source.strings.emplace_back(text), .source = &source};
  }
}

/// The position of `step` among the children, which is their count if it names a new one.
std::size_t child_position(Json& parent, std::string_view step, JsonSource& source) {
  open_json(parent, source.strings);
  const std::size_t count = parent.children.size();
  if (parent.is(Json::Kind::object)) {
    const Json* member = parent.member(step);
    return member != nullptr ? member - parent.children.data() : count;
  }
  if (!parent.is(Json::Kind::array)) {
    fail("{}: there is no {} here, as the value is not an object or a list", source.name, in_quotes(step));
  }
  if (step == "-") return count;
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(step.data(), step.data() + step.size(), index);
  if (error != std::errc() || end != step.data() + step.size() || index > count) {
    fail("{}: {} is not an index into a list of {}; count from 0, or append with -", source.name,
         in_quotes(step), count);
  }
  return index;
}

Json& append_child(Json& parent, std::string_view step, Json child, JsonSource& source) {
  child.source = &source;
  child.key = parent.is(Json::Kind::object) ? &source.strings.emplace_back(step) : nullptr;
  return parent.children.emplace_back(std::move(child));
}

}  // namespace

void apply_override(std::string_view edit, JsonSource& source, Json& root) {
  const std::size_t equals = edit.find('=');
  if (!edit.starts_with('/') || equals == std::string_view::npos) {
    fail("{}: expected /json/pointer=VALUE, as in /render/samples=4", source.name);
  }
  const auto steps = split_pointer(edit.substr(0, equals), source);
  Json value = parse_override_value(edit.substr(equals + 1), source);
  const bool removes = value.is(Json::Kind::null);
  const auto refuse_removal = [&] {
    fail("{}: there is nothing to remove: --set edits only what the scene's own JSON file holds",
         source.name);
  };

  Json* parent = &root;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    const std::size_t position = child_position(*parent, steps[i], source);
    if (position == parent->children.size()) {
      if (removes) refuse_removal();
      const bool list =
          steps[i + 1] == "-" || steps[i + 1].find_first_not_of("0123456789") == std::string::npos;
      append_child(*parent, steps[i], {.kind = list ? Json::Kind::array : Json::Kind::object}, source);
    }
    parent = &parent->children[position];
  }

  auto& siblings = parent->children;
  const std::size_t position = child_position(*parent, steps.back(), source);
  if (removes && position == siblings.size()) refuse_removal();
  if (position < siblings.size()) {
    if (parent->is(Json::Kind::array) && !removes) {
      siblings[position] = std::move(value);
      return;
    }
    // A member goes to the end, where it wins over its rivals: "look_at" over "look", for one.
    siblings.erase(siblings.begin() + static_cast<std::ptrdiff_t>(position));
  }
  if (!removes) append_child(*parent, steps.back(), std::move(value), source);
}

}  // namespace glint
