#pragma once

#include "base/warnings.hpp"
#include "glint/scene.hpp"
#include "scene/scene.hpp"

namespace glint {

// What load does with the bytes of a JSON or NFF file. `file` names them in messages, and other files are
// looked for beside it. Both throw Error.

SceneDescription load_json(std::string bytes, const std::filesystem::path& file,
                           const LoadOptions& options = {});
SceneDescription load_nff(std::string bytes, const std::filesystem::path& file,
                          const LoadOptions& options = {});

/// Either of them, or the same for a model or another renderer's scene, by the extension of `file`.
SceneDescription load_bytes(std::string bytes, const std::filesystem::path& file, const LoadOptions& options);

/// The last step for any draft: reads the panorama that a typed setting names, and stages it. Throws Error.
SceneDescription finish_loading(Draft draft, const Warn& warn);

}  // namespace glint
