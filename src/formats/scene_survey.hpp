#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "base/pixel_area.hpp"
#include "glint/compare.hpp"

namespace glint {

struct SceneSurvey {
  /// Canonical paths of the files that it includes, directly or through others.
  std::vector<std::filesystem::path> includes;
  /// From its `test` block.
  Tolerances tolerances;
  std::vector<PixelArea> ignored;
};

/// Looks at a JSON scene without loading its geometry. For other kinds of file, only the overrides count.
/// Throws Error for bad syntax, a bad `include` or a bad `test` block.
SceneSurvey survey_scene(const std::filesystem::path& file, std::span<const std::string> overrides = {});

/// The canonical paths of what a scene seems to include, directly or through others, whatever is wrong with
/// their syntax.
std::set<std::filesystem::path> apparent_includes(const std::filesystem::path& file);

/// False only if neither a JSON scene nor what it includes holds one of these words. It parses nothing.
/// `bytes` stand in for the file's.
bool may_have_keys(const std::filesystem::path& file, std::optional<std::string_view> bytes,
                   std::initializer_list<std::string_view> keys);

/// Whether the file is valid JSON that is meant for something else, such as a package.json or glint's own
/// statistics.
bool is_other_json(const std::filesystem::path& file);

}  // namespace glint
