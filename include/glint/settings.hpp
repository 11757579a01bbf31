#pragma once

#include <initializer_list>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace glint {

/// A truth value, a number, a text, or a list of numbers or of texts.
struct SettingValue : std::variant<bool, double, std::string, std::vector<double>, std::vector<std::string>> {
  SettingValue(bool truth) : variant(truth) {}
  template <typename Number, typename = std::enable_if_t<std::is_arithmetic_v<Number>>>
  SettingValue(Number number) : variant(static_cast<double>(number)) {}
  SettingValue(const char* text) : variant(std::string(text)) {}
  SettingValue(std::string text) : variant(std::move(text)) {}
  SettingValue(std::initializer_list<double> numbers) : variant(std::vector(numbers)) {}
  SettingValue(std::vector<double> numbers) : variant(std::move(numbers)) {}
  SettingValue(std::initializer_list<const char*> texts)
      : variant(std::vector<std::string>(texts.begin(), texts.end())) {}
  SettingValue(std::vector<std::string> texts) : variant(std::move(texts)) {}
};

struct Setting {
  /// A key of a scene's `render` block or top level, such as "samples" or "photo". A dot leads into any other
  /// block, as in "camera.view" and "edges.width".
  std::string name;
  SettingValue value;

  bool operator==(const Setting&) const = default;
};

/// For example {{"samples", 64}, {"integrator", "path"}, {"camera.eye", {0, 1, 4}}}.
using Settings = std::vector<Setting>;

}  // namespace glint
