#pragma once

#include <map>
#include <string>
#include <string_view>

#include "base/parallel.hpp"
#include "formats/models/model.hpp"
#include "formats/scanner.hpp"
#include "image/image_tags.hpp"

// The reader of each model format, and what they share.
namespace glint {

/// What ModelImages leaves for finish_image_textures to do with a bitmap.
struct ImageFacts {
  std::string name;
  ImageTags tags;
  std::optional<Transform> to_atlas;  ///< For a set of tiles.
};

struct ModelFile {
  std::filesystem::path path;
  /// A reader may take or free these, to lower the peak of memory.
  std::string bytes;
  ModelOptions options;
  Warn warn;
  /// For every other file.
  mutable FileGate gate{path.parent_path(), options.access};
  mutable std::map<std::shared_ptr<const Bitmap>, ImageFacts> images;

  /// See FileAccess::report_missing.
  void lacks(const std::string& lack, std::string_view remedy = "using a plain colour") const {
    options.access.report_missing(lack, remedy, warn);
  }
  const std::string& name() const { return path.native(); }
  void free_bytes() { std::string().swap(bytes); }
};

// A file with no faces gives a model with no objects.
Model read_3ds(ModelFile& file);
Model read_3mf(ModelFile& file);
Model read_collada(ModelFile& file);
Model read_fbx(ModelFile& file);
Model read_gltf(ModelFile& file);
Model read_iges(ModelFile& file);
Model read_medit(ModelFile& file);
Model read_obj(ModelFile& file);
Model read_off(ModelFile& file);
Model read_ply(ModelFile& file);
Model read_step(ModelFile& file);
Model read_stl(ModelFile& file);
Model read_xyz(ModelFile& file);
Model read_zae(ModelFile& file);

// For scenes that bring their own materials: only the mesh, with every vertex and no normals but the file's.
Mesh read_obj_mesh(ModelFile& file);
Mesh read_ply_mesh(ModelFile& file);

/// For surfaces that the file gives no material: light grey, or white if `tinted` by colours of their own.
MaterialDraft plain_material(bool tinted = false);

/// Whether the point is finite and within limits::coordinate.
bool is_valid_position(Vec3 position);
inline constexpr std::string_view invalid_position = "a coordinate is not finite, or is too large";
/// Reads the coordinates of a valid position.
Vec3 scan_position(Scanner& scanner, int dimensions = 3);
/// Reads the number of the items that follow, each of at least `words` words, if the text can hold them.
std::size_t scan_count(Scanner& scanner, std::string_view items, std::size_t words);
/// Reads the index of one of `count` vertices, of which the file calls the first `first`.
std::uint32_t scan_vertex_index(Scanner& scanner, std::size_t count, int first);

/// Numbers that only affect shading are repaired, not refused: NaN becomes 0, and huge values are capped.
float tamed(double value);
Color tamed_color(Vec3 value);

/// Turns sRGB colours into linear ones. If `white` is 0, it is guessed to be 1 or 255.
void decode_vertex_colors(std::vector<Color>& colors, float white = 0);

void require_triangles_within_limit(std::size_t count, const ModelFile& file);
void require_objects_within_limit(std::size_t count, const ModelFile& file);

/// An object for the mesh, whose material_offsets (if any) are the materials' indices in the model. It drops
/// unused vertices and completes the normals as the options say.
Object mesh_object(Mesh mesh, const ModelOptions& options, std::string name);

/// Adds `object` with this transform, unless that shrinks it to nothing. Throws Error if it is out of range.
void place_object(Model& model, Object object, const Transform& transform, const ModelFile& file);

/// A model of one object with a plain material. It frees the file's bytes.
Model single_mesh_model(Mesh mesh, ModelFile& file);

/// The mesh's vertices as a cloud, less those that are not finite, by which scanners mark a miss. Empty if
/// none is left.
std::optional<Object> cloud_object(Mesh points, const ModelFile& file, std::string name);
/// As single_mesh_model, for that.
Model point_cloud_model(Mesh points, ModelFile& file);

}  // namespace glint
