#pragma once

#include "formats/json/convert.hpp"

namespace glint {

/// The members of a JSON object. It notes each key that the reader asks for, and finish() rejects the rest,
/// so no list of keys has to be kept beside the code. Keys must be string literals.
class Fields {
 public:
  explicit Fields(const Json& object);
  /// Several objects as one: the later wins, key by key. There may be none.
  explicit Fields(std::span<const Json* const> layers);

  /// Null if absent.
  const Json* find(std::string_view key);
  /// One for each layer that has the key.
  std::vector<const Json*> find_all(std::string_view key);
  const Json& require(std::string_view key);
  /// Two keys that exclude each other, of which at most one is not null. One file may not give both;
  /// between files and overrides the later wins.
  std::pair<const Json*, const Json*> either(std::string_view first, std::string_view second);

  /// Among the members of all layers.
  std::ptrdiff_t position(const Json* member) const {
    return std::ranges::find(members_, member) - members_.begin();
  }

  // Each leaves `target` as it is if the key is absent.
  void read(std::string_view key, double& target, Range range = {});
  void read(std::string_view key, float& target, Range range = {});
  void read(std::string_view key, int& target, Range range);
  void read(std::string_view key, bool& target);
  void read(std::string_view key, std::string& target);
  void read(std::string_view key, Vec3& target, Range range = {});
  void read(std::string_view key, Color& target);
  template <typename T>
  void read(std::string_view key, T& target, std::initializer_list<Choice<T>> choices) {
    if (const Json* value = find(key)) target = to_choice(*value, choices);
  }

  /// Reports the absence of all of `keys`, or the misspelling that explains it.
  [[noreturn]] void fail_missing(std::initializer_list<std::string_view> keys) const;
  /// Reports keys that were never asked for.
  void finish() const;

 private:
  void add_layer(const Json& object);
  /// Notes the key, and calls found(member, whether its layer gave the key before) for each that has it.
  template <typename Found>
  void search(std::string_view key, const Found& found);
  bool is_known(std::string_view key) const;

  const Json* last_layer_ = nullptr;
  std::vector<const Json*> members_;
  std::vector<std::string_view> known_;  ///< As often as they were asked for.
};

}  // namespace glint
