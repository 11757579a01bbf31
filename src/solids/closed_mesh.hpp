#pragma once

#include <map>
#include <memory>

#include "shapes/mesh.hpp"
#include "solids/box_tree.hpp"

namespace glint {

struct MeshCrossing {
  double t;
  std::uint32_t piece, triangle;
  int winding;  ///< 1 where it leaves through the outer side, and -1 where it enters.

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in what the compiler writes.
  auto operator<=>(const MeshCrossing&) const = default;
};

/// A mesh whose crossings can be counted: a line through an edge or a vertex crosses just one triangle there.
class ClosedMesh {
 public:
  explicit ClosedMesh(std::shared_ptr<const Mesh> mesh);

  /// Appends all crossings after `start`, in no order. `mirrored` swaps the sides.
  void add_crossings(const Line& line, double start, std::uint32_t piece, bool mirrored,
                     std::vector<MeshCrossing>& crossings) const;

 private:
  std::shared_ptr<const Mesh> mesh_;
  std::vector<Triangle> welded_;  ///< Both sides of a seam have the same vertices here.
  BoxTree tree_;
};

using ClosedMeshes = std::map<const Mesh*, std::shared_ptr<const ClosedMesh>>;

}  // namespace glint
