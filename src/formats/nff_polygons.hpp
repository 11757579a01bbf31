#pragma once

#include "formats/scanner.hpp"
#include "scene/object.hpp"

namespace glint {

/// Three numbers within the limit for coordinates.
Vec3 scan_nff_point(Scanner& scanner);

/// Gathers all the `p` or all the `pp` polygons of an NFF file into one mesh.
class NffPolygons {
 public:
  explicit NffPolygons(bool with_normals) : with_normals_(with_normals) {}

  /// Reads what follows the keyword. `bytes_after` is how much of the file lies beyond the scanner's text.
  void read(Scanner& scanner, int material, std::size_t bytes_after);
  /// Adds the mesh, if it has any triangles.
  void move_into(std::vector<Object>& objects);

 private:
  /// NFF repeats a vertex for each polygon that has it. Knowing it again by its line of text spares both
  /// storing it and parsing it, which is most of the time that a large file takes.
  struct SeenLine {
    std::string text;
    std::uint32_t hash = 0;  ///< Its high half, which spares most looks at the text.
    std::uint32_t vertex = 0;
  };

  std::uint32_t read_vertex(Scanner& scanner);

  bool with_normals_;
  Mesh mesh_;
  int first_material_ = 0;
  std::vector<SeenLine> seen_;
  std::vector<std::uint32_t> corners_;
};

}  // namespace glint
