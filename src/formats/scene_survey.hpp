#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "glint/compare.hpp"

namespace glint {

struct SceneSurvey {
  /// Canonical paths of the files that it includes, directly or through others.
  std::vector<std::filesystem::path> includes;
  Tolerances tolerances;  ///< Its `test` block.
};

/// Looks at a JSON scene without loading its geometry. Other kinds of file give an empty survey. Throws
/// Error for bad syntax, a bad `include` or a bad `test` block.
SceneSurvey survey_scene(const std::filesystem::path& file, std::span<const std::string> overrides = {});

/// Whether the file is valid JSON that is meant for something else, such as a package.json or glint's own
/// statistics.
bool is_other_json(const std::filesystem::path& file);

}  // namespace glint
