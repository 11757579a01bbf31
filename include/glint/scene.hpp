#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "glint/image.hpp"
#include "glint/reader_program.hpp"
#include "glint/settings.hpp"

namespace glint {

struct SceneDescription;

/// By name, without the $.
using Definitions = std::map<std::string, std::string>;

/// Numbers that a scene's text names in place of an image file, or of the `vertices`, `faces`, `normals`,
/// `uvs` or `colors` of a mesh.
struct Array {
  std::vector<std::size_t> shape;  ///< Rows and columns; for an image also 1, 3 or 4 channels.
  std::vector<double> values;
  bool holds_levels = false;  ///< Whether an image is in sRGB from 0 to 255, and not linear.
};
using Arrays = std::map<std::string, Array>;

struct LoadOptions {
  /// Edits of the form "/json/pointer=VALUE", applied in order.
  std::vector<std::string> overrides;
  /// Makes every warning an Error.
  bool strict = false;
  std::function<void(const std::string&)> on_warning;
  /// Whether models play their first animation, where the scene names no other.
  bool play_animations = false;
  /// Folders in and below which models and other renderers' scenes may read, besides their own.
  std::vector<std::filesystem::path> allow;
  /// If false, it is an Error that a model names a file which is missing, refused, or in an unknown format.
  bool allow_missing = true;
  /// These win over the file, and the overrides over them.
  Settings settings;
  /// The file's format, as an extension such as "obj". If it is empty, the content or else the name tells.
  std::string format;
  /// What `$name` stands for in a Mitsuba scene. These win over its defaults.
  Definitions definitions = {};
};

/// A validated scene. It never changes, so copies are cheap and threads may share it.
class Scene {
 public:
  explicit Scene(std::shared_ptr<const SceneDescription> description);

  /// The display encoding that the scene asks for.
  Display display() const;
  /// For glint's own use: the type is not part of the public interface.
  const SceneDescription& description() const { return *description_; }

 private:
  std::shared_ptr<const SceneDescription> description_;
};

/// Reads a JSON, NFF, Mitsuba or pbrt scene, or a model file, which is framed and lit. Throws Error.
Scene load(const std::filesystem::path& file, const LoadOptions& options = {});

/// Reads a scene's JSON as if it were the file `name`, beside which its files are looked for. Throws Error.
Scene load_text(std::string json, const std::filesystem::path& name, const LoadOptions& options = {},
                const Arrays& arrays = {});

}  // namespace glint
