#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "base/memory.hpp"
#include "shapes/shape.hpp"

namespace glint {

/// What a leaf holds: the index of a shape in the list `Shape`, or instances.
using PrimitiveKind = std::uint32_t;
inline constexpr PrimitiveKind instance_kind = std::variant_size_v<Shape>;
inline constexpr PrimitiveKind triangle_kind = 0;
static_assert(std::is_same_v<std::variant_alternative_t<triangle_kind, Shape>, MeshShape>);

/// A primitive's material index carries these in its top bits.
namespace material_flag {
inline constexpr std::uint32_t vertex_data = 1U << 27;  ///< Its mesh has normals or colours to interpolate.
inline constexpr std::uint32_t curved = 1U << 26;       ///< Its hits have a curvature.
inline constexpr std::uint32_t plane = 1U << 25;
inline constexpr std::uint32_t index = plane - 1;
}  // namespace material_flag

inline constexpr int node_width = 8;
inline constexpr int max_leaf_size = 8;
inline constexpr int max_tree_depth = 48;

struct Node;

/// An inner node, or a leaf: a run of primitives of one kind. Both have their address and their sort in the
/// same bits, so that a ray can take either without a branch. Linux keeps addresses far below the 55 bits
/// left.
class Child {
 public:
  static constexpr std::uint32_t sort_count = instance_kind + 2;
  static_assert(sort_count <= 16, "a sort has four bits");

  Child() = default;
  /// `axes` is as in ChildOrder.
  Child(const Node* node, int axes) : word_(std::bit_cast<std::uintptr_t>(node) << 9 | axes << 4) {}
  Child(PrimitiveKind kind, const float* records, std::size_t size)
      : word_(std::bit_cast<std::uintptr_t>(records) << 9 | size << 4 | (kind + 1)) {}

  bool operator==(const Child&) const = default;
  /// 0 for a node, and one more than its kind for a leaf.
  std::uint32_t sort() const { return word_ & 15; }
  /// Of the node, or of the leaf's records.
  std::uintptr_t address() const { return word_ >> 9; }
  bool is_leaf() const { return sort() != 0; }

  const Node& node() const { return *std::bit_cast<const Node*>(address()); }
  int axes() const { return static_cast<int>(word_ >> 4 & 31); }

  PrimitiveKind kind() const { return sort() - 1; }
  int size() const { return static_cast<int>(word_ >> 4 & 31); }
  /// A bit for each of the leaf's.
  std::uint32_t primitives() const { return (1U << size()) - 1; }
  /// The leaf's part of Tree::records.
  const float* records() const { return std::bit_cast<const float*>(address()); }

 private:
  std::uintptr_t word_;
};

struct alignas(64) Node {
  /// Low x, high x, low y, and so on, of each child. An unused child's box is inside out.
  float bounds[6][node_width];
  Child children[node_width];
};

/// A bounding volume hierarchy with eight children a node.
struct Tree {
  Child root;  ///< A node, unless the tree is empty.
  std::size_t primitives = 0;
  /// Field f of primitive i of a leaf is at f * size + i in its part: a packet of rays reads one primitive,
  /// and a single ray reads all of them into lanes.
  Buffer<float> records;
  std::vector<Buffer<Node>> node_blocks;
  const Curves* curves = nullptr;  ///< If its leaves hold their pieces.

  bool empty() const { return node_blocks.empty(); }
};

}  // namespace glint
