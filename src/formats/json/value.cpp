#include "formats/json/value.hpp"

#include <algorithm>

#include "base/fail.hpp"

namespace glint {
namespace {

constexpr std::size_t most_key_warnings = 100;

std::string describe_json(const Json& value) {
  switch (value.kind) {
    case Json::Kind::null: return "null";
    case Json::Kind::boolean: return value.number != 0 ? "true" : "false";
    case Json::Kind::number: return fmt::format("the number {}", value.number);
    case Json::Kind::string: return "the string " + in_quotes(*value.string);
    case Json::Kind::array: return fmt::format("a list of {}", value.children.size());
    case Json::Kind::object: break;
  }
  return "an object";
}

}  // namespace

std::string JsonSource::message_at(TextPlace place, const std::string& pointer,
                                   const std::string& message) const {
  const std::string where = is_override ? name : fmt::format("{}:{}:{}", name, place.line, place.column);
  return where + ": " + (pointer.empty() ? "" : pointer + ": ") + message;
}

void Json::link() {
  std::uint32_t next = 0;
  for (Json& child : children) {
    child.parent = this;
    child.index = next++;
    child.link();
  }
}

const Json* Json::member(std::string_view name) const {
  if (!is(Kind::object)) return nullptr;
  const auto found =
      std::find_if(children.rbegin(), children.rend(), [&](const Json& child) { return *child.key == name; });
  return found == children.rend() ? nullptr : &*found;
}

std::string Json::pointer() const {
  if (parent == nullptr) return "";
  return parent->pointer() + '/' + (key != nullptr ? *key : std::to_string(index));
}

void Json::fail(const std::string& message) const {
  throw Error(source->message_at(place, pointer(), message));
}

void Json::fail_expecting(std::string_view expected) const {
  fail(fmt::format("expected {}, but found {}", expected, describe_json(*this)));
}

std::string Json::about_key(const std::string& message) const {
  return source->message_at(key_place, parent->pointer(), message);
}

void Json::object_to_key(const std::string& message) const {
  if (!source->lenient) throw Error(about_key(message));
  if (source->warned.size() < most_key_warnings && source->warned.insert(message).second) {
    source->lenient(about_key(message));
  }
}

}  // namespace glint
