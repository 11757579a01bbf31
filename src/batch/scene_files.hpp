#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <vector>

#include "glint/scene.hpp"

namespace glint {

struct SceneFile {
  std::filesystem::path file;
  /// The folder that it was found under; for a file that was named itself, the folder that holds it.
  std::filesystem::path root;
  /// `file` relative to `root`, such as "a/b.json".
  std::filesystem::path name;
};

/// Says whether a file is a scene in its own right, though others include it, it looks like none, or it is a
/// model among scenes.
using StandsAlone = std::function<bool(const SceneFile&)>;

/// The scenes that `inputs` name, each once, in an order that is the same on every machine. A file stands
/// for itself, even if it is missing. A folder stands for the scenes at any depth below it, less hidden
/// ones, other JSON and XML, and fragments that others include; if it has none, for its model files. Of
/// models and other renderers' scenes, links are left out that lead out of it and of what `options` allow.
/// Throws Error if a folder cannot be read or has neither.
std::vector<SceneFile> find_scenes(const std::vector<std::filesystem::path>& inputs,
                                   const LoadOptions& options, const StandsAlone& stands_alone = {});

/// The canonical paths of all that `scenes` include. For a broken scene it is a guess.
std::set<std::filesystem::path> files_included_by(const std::vector<std::filesystem::path>& scenes,
                                                  const LoadOptions& options);

}  // namespace glint
