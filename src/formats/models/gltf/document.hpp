#pragma once

#include <deque>
#include <map>

#include "base/fail.hpp"
#include "formats/json/value.hpp"
#include "formats/models/gltf/accessor.hpp"
#include "formats/models/gltf/value.hpp"
#include "formats/models/reader.hpp"

namespace glint {

/// From the name of an attribute to its accessor.
using GltfAttributes = std::map<std::string, int>;

struct GltfPrimitive {
  enum Mode { points = 0, lines = 1, loop = 2, line_strip = 3, triangles = 4, strip = 5, fan = 6 };

  GltfValue source;
  std::string place;
  int mode = triangles, indices = -1, material = -1;
  GltfAttributes attributes;
  std::vector<GltfAttributes> targets;

  bool has_lines() const { return mode >= lines && mode <= line_strip && attributes.contains("POSITION"); }
  bool has_faces() const { return mode >= triangles && mode <= fan && attributes.contains("POSITION"); }
};

/// A glTF file, with its buffers read, compressed geometry expanded and the chosen variant applied. All else
/// is left as JSON, and is checked where it is used.
class GltfDocument {
 public:
  /// `file` must outlive it. Throws Error.
  explicit GltfDocument(ModelFile& file);
  GltfDocument(const GltfDocument&) = delete;
  GltfDocument& operator=(const GltfDocument&) = delete;

  GltfValue operator[](std::string_view key) const { return GltfValue(&root_)[key]; }
  const ModelFile& file() const { return file_; }
  /// The primitives of each mesh.
  const std::vector<std::vector<GltfPrimitive>>& meshes() const { return meshes_; }
  std::vector<std::string> variant_names() const;
  bool requires_extension(std::string_view name) const;

  /// `place` is a JSON pointer, as in "/meshes/2".
  [[noreturn]] void refuse(std::string_view place, std::string_view cause) const {
    fail("{}: {}: {}", file_.name(), place, cause);
  }

  /// list[index], which `place` refers to. `kind` names the list's items.
  template <typename List>
  auto item(const List& list, int index, std::string_view kind, std::string_view place) const
      -> decltype(list.at(0)) {
    if (index < 0 || static_cast<std::size_t>(index) >= list.size()) {
      refuse(place, fmt::format("there is no {} {}; the file has {}", kind, index, list.size()));
    }
    if constexpr (std::is_same_v<List, GltfValue>) {
      if (!list.at(index).is_object()) refuse(place, fmt::format("{} {} is not a JSON object", kind, index));
    }
    return list.at(index);
  }
  /// The amount under a key that the object at `place` must have.
  std::size_t required_amount(GltfValue object, std::string_view key, std::string_view place) const;

  std::string_view view_bytes(int index, std::string_view place) const;
  /// The part of a buffer that `view` names by its "buffer", "byteOffset" and "byteLength".
  std::string_view buffer_bytes(GltfValue view, std::string_view place) const;
  std::size_t stored_bytes() const;
  /// Null for the file's own accessors. Those that Draco has filled are numbered after them.
  const GltfList* decoded_accessor(int index) const;

 private:
  std::optional<std::string_view> read_buffer(std::size_t index, std::string_view binary_chunk);
  GltfPrimitive read_primitive(GltfValue source, std::string place, std::optional<std::size_t> variant) const;
  // Both also throw if the data needs a library that glint was built without.
  /// EXT_meshopt_compression, and its successor from Khronos as far as the library goes.
  void expand_meshopt_views();
  static GltfValue meshopt_source(GltfValue view);
  /// KHR_draco_mesh_compression.
  void expand_draco_primitives();

  const ModelFile& file_;
  JsonSource source_;
  Json root_;
  std::deque<std::string> storage_;
  /// Empty for one that has no data of its own, as meshopt is to fill its views.
  std::vector<std::optional<std::string_view>> buffers_;
  std::map<std::size_t, std::string> expanded_views_;
  std::vector<GltfList> decoded_accessors_;
  std::vector<std::vector<GltfPrimitive>> meshes_;
};

}  // namespace glint
