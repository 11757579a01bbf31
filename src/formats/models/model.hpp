#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "formats/file_gate.hpp"
#include "scene/repertoire.hpp"
#include "scene/scene.hpp"
#include "scene/up_habit.hpp"

namespace glint {

struct Rig;

/// The contents of a model file. Indices refer to its own lists, and it has at least one material.
struct Model {
  std::vector<Texture> textures;
  std::vector<Material> materials;
  std::vector<Object> objects;
  std::vector<Light> lights;
  std::optional<Camera> camera;
  /// The model file, then the material libraries, buffers and images that were read for it.
  std::vector<std::filesystem::path> files;
  Repertoire repertoire;
  std::string_view unit;  ///< As in SceneDescription.
  Transform own_axes;     ///< As in Draft.
  /// Set if the model plays an animation. Its objects are then the rig's pieces, which have yet to be posed.
  std::shared_ptr<const Rig> rig;
  std::optional<double> camera_aspect;  ///< Width over height, if the camera has a shape.
  UpHabit up = UpHabit::unknown;
};

struct ModelOptions {
  /// Whether to compute normals for meshes that have none.
  bool compute_normals = true;
  /// Faces that meet at more than this many degrees keep a sharp edge.
  double crease_angle = 40;
  /// Whether an OBJ file's own groups, if it has any, decide that instead.
  bool smoothing_groups = true;
  RepertoireChoice choice;
  FileAccess access;
  /// Such as ".obj". If it is empty, the content or else the name tells.
  std::string format;
  /// The longer side of the picture, which curved faces are tessellated for.
  int pixels = 1280;
};

/// Whether the extension, in any letter case, is that of a model format.
bool is_model_file(const std::filesystem::path& file);
/// The same for an extension in lower case, with its dot.
bool is_model_format(std::string_view format);
/// Whether it is a model, of a format that says which way is up.
bool states_up_axis(const std::filesystem::path& file);

/// What this build reads: extensions without their dot, then glTF's kinds of compression.
std::vector<std::string_view> readable_model_formats();

/// Throws Error.
Model read_model(const std::filesystem::path& file, const ModelOptions& options, const Warn& warn);
/// The same for the bytes of `file`. Other files are looked for beside it.
Model decode_model(std::string bytes, const std::filesystem::path& file, const ModelOptions& options,
                   const Warn& warn);

}  // namespace glint
