#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/spelling.hpp"
#include "base/warnings.hpp"
#include "formats/json/text_cursor.hpp"

namespace glint {

/// The keys and strings that values point to.
using JsonStrings = std::deque<std::string>;

/// Where JSON values came from: a file, or one override. It must outlive them, and stay in place.
struct JsonSource {
  std::string name;
  std::string text;              ///< Once it is parsed, only unread values need it.
  std::filesystem::path folder;  ///< What its paths are relative to.
  bool is_override = false;
  /// Set for a scene with no version, whose unknown keys are only warnings.
  Warn lenient;
  /// Of the lists that may be too long to hold as a tree, which takes ten times the room of its text.
  std::vector<std::string_view> bulk_keys;

  JsonStrings strings;
  mutable std::set<std::string> warned;

  /// "room.json:14:27: /objects/3/radius: message".
  std::string message_at(TextPlace place, const std::string& pointer, const std::string& message) const;
};

/// A JSON value that knows its place, so that any code that holds one can report an error well.
struct Json {
  enum class Kind : std::uint8_t { null, boolean, number, string, array, object };

  struct Unread {
    std::uint32_t offset;  ///< In the source's text.
    std::uint32_t size;    ///< How many children it will have.
  };

  Kind kind = Kind::null;
  bool is_unread = false;   ///< A list or object whose children are still text. See parse.hpp.
  std::uint32_t index = 0;  ///< Among its siblings.
  TextPlace place, key_place;
  union {
    double number = 0;  ///< 0 or 1 for a boolean.
    Unread unread;
  };
  const std::string* string = nullptr;
  const std::string* key = nullptr;  ///< Set for a member of an object.
  std::vector<Json> children;
  const Json* parent = nullptr;
  const JsonSource* source = nullptr;

  /// Sets `parent` and `index` in the whole tree, which must then stay in place.
  void link();

  bool is(Kind other) const { return kind == other; }
  /// The last member with this key, or null.
  const Json* member(std::string_view name) const;
  /// The JSON pointer, as in "/objects/3".
  std::string pointer() const;

  /// Throws "room.json:14:27: /objects/3/radius: message".
  [[noreturn]] void fail(const std::string& message) const;
  /// Throws "... expected a number, but found a string".
  [[noreturn]] void fail_expecting(std::string_view expected) const;
  /// A message about this member's key, at the pointer of the object that holds it.
  std::string about_key(const std::string& message) const;
  /// Throws about_key(message), or warns of it once if the source is lenient.
  void object_to_key(const std::string& message) const;
};

}  // namespace glint
