#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "formats/warnings.hpp"

namespace glint {

/// Where JSON values came from: a file, or one override. It must outlive them, and stay in place.
struct JsonSource {
  std::string name;
  std::string text;
  std::filesystem::path folder;  ///< What its paths are relative to.
  bool is_override = false;
  /// Set for a scene with no version, whose unknown keys are only warnings.
  Warn lenient;

  std::set<std::string, std::less<>> strings;  ///< Each key and string, once.
  mutable std::set<std::string> warned;

  const std::string* intern(std::string_view string);
  /// "room.json:14:27", counting characters, not bytes.
  std::string place(std::size_t offset) const;
};

/// A JSON value that knows its place, so that any code that holds one can report an error well.
struct Json {
  enum class Kind : std::uint8_t { null, boolean, number, string, array, object };

  Kind kind = Kind::null;
  std::uint32_t index = 0;  ///< Among its siblings.
  std::uint32_t offset = 0, key_offset = 0;
  double number = 0;  ///< 0 or 1 for a boolean.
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

/// In double quotes, shortened if long, and with control characters escaped.
std::string in_quotes(std::string_view text);

}  // namespace glint
