#pragma once

#include <optional>

#include "glint/scene.hpp"
#include "settings/key.hpp"

namespace glint {

/// What a setting has no effect without.
enum class Needs { nothing, perspective, orthographic, window, cube, path, whitted, several_samples };

/// One setting, said once. The reader of scene files, the library, the flags with their help, man page and
/// completions, the schema and the fingerprint are all made from these.
struct SettingRow {
  struct Target {
    /// Null for a setting that the stage looks up.
    void (*store)(SceneDescription& scene, const SettingValue& value, const ValueType& type) = nullptr;
    /// A choice may be given by its position.
    std::optional<SettingValue> fallback;
  };
  struct Flag {
    std::string_view name;
    std::string_view value;  ///< The placeholder in the help. Empty for a flag that takes none.
    std::string_view group;  ///< The help's heading. Empty for the last group.
  };

  std::string_view pointer;  ///< Its place in a scene file: "/render/samples".
  ValueType type;
  Target target;
  std::string_view help;  ///< A phrase with a capital and no full stop.
  Flag flag;
  Needs needs = Needs::nothing;

  std::string_view key() const { return pointer.substr(pointer.rfind('/') + 1); }
  std::string_view block() const { return pointer.substr(0, pointer.rfind('/')); }
  /// Setting::name.
  std::string name() const;
  /// In a scene of version 1. Nothing if it has none, or one that depends on the scene.
  std::optional<SettingValue> default_value() const;
};

std::span<const SettingRow> setting_table();

/// By its pointer, or by its name in the library. Throws Error.
const SettingRow& setting_row(std::string_view name);

/// The override that says the same, such as "/render/samples=4". Checkpoints and references record settings
/// in this form, so it must not change.
std::string as_override(const Setting& setting);
/// Those of the settings, and then the overrides.
std::vector<std::string> as_overrides(const LoadOptions& options);

}  // namespace glint
