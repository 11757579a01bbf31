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
static_assert(instance_kind < 16, "a Child has four bits for the kind");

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

/// An inner node, or a leaf: a run of primitives of one kind.
class Child {
 public:
  static constexpr std::uintptr_t leaf_bit = 1;

  Child() = default;
  /// `axes` is as in ChildOrder. It fits below the node's alignment.
  Child(const Node* node, int axes) : word_(std::bit_cast<std::uintptr_t>(node) | axes << 1) {}
  Child(PrimitiveKind kind, std::size_t first, std::size_t size)
      : word_((first * field::count) << 9 | kind << 5 | size << 1 | leaf_bit) {}

  bool operator==(const Child&) const = default;
  bool is_leaf() const { return (word_ & leaf_bit) != 0; }
  const Node& node() const { return *std::bit_cast<const Node*>(word_ & ~std::uintptr_t{63}); }
  int axes() const { return static_cast<int>(word_ >> 1 & 31); }
  PrimitiveKind kind() const { return static_cast<PrimitiveKind>(word_ >> 5 & 15); }
  int size() const { return static_cast<int>(word_ >> 1 & 15); }
  /// A bit for each of the leaf's.
  std::uint32_t primitives() const { return (1U << size()) - 1; }
  /// Where the leaf starts in Tree::records.
  std::size_t offset() const { return word_ >> 9; }
  /// Of the node, or of the leaf's records. It does not branch.
  std::uintptr_t address(const float* records) const {
    const std::uintptr_t of_leaf = std::bit_cast<std::uintptr_t>(records) + offset() * sizeof(float);
    return word_ ^ ((word_ ^ of_leaf) & -(word_ & leaf_bit));
  }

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
  /// Field f of primitive i of a leaf is at offset + f * size + i: a packet of rays reads one primitive, and
  /// a single ray reads all of them into lanes.
  Buffer<float> records;
  std::vector<Buffer<Node>> node_blocks;

  bool empty() const { return node_blocks.empty(); }
};

}  // namespace glint
