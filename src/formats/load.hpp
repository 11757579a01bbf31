#pragma once

#include "formats/scene_maker.hpp"
#include "glint/scene.hpp"
#include "scene/scene.hpp"

namespace glint {

// What load does with the bytes of a JSON or NFF file. `file` names them in messages, and other files are
// looked for beside it. Both throw Error.

SceneDescription load_json(std::string bytes, const std::filesystem::path& file,
                           const LoadOptions& options = {});
SceneDescription load_nff(std::string bytes, const std::filesystem::path& file,
                          const LoadOptions& options = {});

/// Either of them, or the same for a model, by the extension of `file`.
SceneDescription load_bytes(std::string bytes, const std::filesystem::path& file, const LoadOptions& options);

/// Reads `file`, or `bytes` in its place, for a scene that is wanted in several variations. Throws Error.
SceneMaker open_scene(const std::filesystem::path& file, const std::string* bytes,
                      const LoadOptions& options);

}  // namespace glint
