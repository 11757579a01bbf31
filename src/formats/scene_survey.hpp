#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace glint {

/// A scene's `test` block.
struct SceneTolerances {
  std::optional<double> max_diff, max_pixels, max_flip, min_psnr, min_ssim;
  bool max_pixels_is_percent = false;
};

struct SceneSurvey {
  /// Canonical paths of the files that it includes, directly or through others.
  std::vector<std::filesystem::path> includes;
  SceneTolerances tolerances;
};

/// Looks at a JSON scene without loading its geometry. Other kinds of file give an empty survey. Throws
/// Error for bad syntax, a bad `include` or a bad `test` block.
SceneSurvey survey_scene(const std::filesystem::path& file);

}  // namespace glint
