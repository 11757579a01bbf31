#pragma once

#include <string>
#include <string_view>

#include "formats/models/model.hpp"
#include "formats/scanner.hpp"

// The reader of each model format, and what they share.
namespace glint {

struct ModelFile {
  std::filesystem::path path;
  /// A reader may take or free these, to lower the peak of memory.
  std::string bytes;
  ModelOptions options;
  Warn warn;

  const std::string& name() const { return path.native(); }
  void free_bytes() { std::string().swap(bytes); }
};

Model read_stl(ModelFile& file);

/// For surfaces that the file gives no material: light grey, or white if `tinted` by colours of their own.
Material plain_material(bool tinted = false);

/// Whether the point is finite and within limits::coordinate.
bool is_valid_position(Vec3 position);
inline constexpr std::string_view invalid_position = "a coordinate is not finite, or is too large";
/// Reads three coordinates that make a valid position.
Vec3 scan_position(Scanner& scanner);

void require_triangles_within_limit(std::size_t count, const ModelFile& file);

/// Completes the normals as the options say.
MeshShape finished_shape(Mesh mesh, const ModelOptions& options);

/// A model of one object with a plain material. It frees the file's bytes.
Model single_mesh_model(Mesh mesh, ModelFile& file);

}  // namespace glint
