#pragma once

#include "formats/models/polygons.hpp"

namespace glint {

/// The statements of an OBJ file, with indices checked and counted from 0.
struct ObjText {
  static constexpr std::uint32_t absent = ~std::uint32_t{0};

  /// A `usemtl`, `mtllib`, `s`, `o` or `g`.
  struct Naming {
    Scanner at;        ///< Before the name.
    std::size_t face;  ///< How many faces come before it.
  };
  struct Doubt {
    Scanner at;
    std::string cause;
  };
  using Attributes = std::array<std::uint32_t, 2>;  ///< A uv and a normal.

  std::vector<Vec3> positions;
  std::vector<Color> colors;  ///< Empty, or linear and one a position.
  std::vector<Vec2f> uvs;
  std::vector<Vec3f> normals;
  Polygons faces;
  bool has_only_lines = false;         ///< If so, `faces` holds those.
  std::vector<Attributes> attributes;  ///< Of each corner. Empty if the file has neither kind.
  std::vector<Naming> materials, libraries, smoothings, objects, groups;
  std::optional<Doubt> first_doubt;
};

/// Reads parts of about `part_size` bytes in parallel. The result points into `text` and `name`. Throws
/// Error.
ObjText parse_obj(std::string_view text, std::string_view name, std::size_t part_size = 1 << 16);

}  // namespace glint
