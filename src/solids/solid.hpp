#pragma once

#include "scene/csg_bounds.hpp"
#include "solids/closed_mesh.hpp"

namespace glint {

/// A Csg, or a lone Implicit or Sphere, made ready for rays in its own space.
struct Solid {
  /// Faces that are nearer than this share of a leaf's size are flush.
  static constexpr double flush = 0x1p-20;

  /// A node holds the points where its score is at least `needed`. It then adds `weight` to its parent's.
  struct Node {
    std::uint32_t parent = 0;
    int weight = 1, needed = 1;
  };

  /// One of the scene's objects.
  struct Piece {
    Transform to_local;  ///< From the solid's space.
    bool mirrored = false;
    int material = 0;
    MeshShape mesh;  ///< Without a Mesh, if it is another shape.
    std::shared_ptr<const ClosedMesh> closed;
  };

  /// Its pieces have the triangles.
  struct Meshes {};

  struct Leaf : CsgNode {
    std::uint32_t node = 0;
    std::variant<Meshes, Sphere, Plane, Cone, Torus, Bounds, Implicit> form;
    Bounds region;  ///< Outside it, the leaf makes no difference to the whole.
    double size = 0;
  };

  /// `objects` start with it.
  Solid(std::span<const Object> objects, MeshBounds& mesh_bounds, ClosedMeshes& closed_meshes);

  std::vector<Node> nodes;
  std::vector<Leaf> leaves;
  std::vector<Piece> pieces;  ///< By their place among `objects`.
  BoxTree tree;               ///< Over the leaves' regions.
};

}  // namespace glint
