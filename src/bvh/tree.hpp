#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "base/memory.hpp"

namespace glint {

enum class PrimitiveKind : std::uint32_t { triangle, sphere, cone, disc, instance };

/// Where each number of a primitive is in its record. Vectors take three places.
namespace field {
inline constexpr int corners = 0;  // Triangle: three points.
inline constexpr int center = 0;   // Sphere, disc, and the base of a cone.
inline constexpr int radius = 3;
inline constexpr int slope = 4;  // Cone: the radius grows by this much a unit of length.
inline constexpr int length = 5;
inline constexpr int widest = 6;     // Cone: the greater radius.
inline constexpr int normal = 9;     // Triangle, disc, and the axis of a cone.
inline constexpr int id = 12;        // From hide_integer, like the next.
inline constexpr int material = 13;  // For an instance, its index.
inline constexpr int count = 14;
}  // namespace field

/// Lets an integer below 2^28 ride among floats. Vectors do arithmetic on it in lanes that nothing reads,
/// which would be slow if its bits were those of a subnormal number.
inline float hide_integer(std::uint32_t value) { return std::bit_cast<float>(value | 1U << 30); }
inline std::uint32_t reveal_integer(float hidden) {
  return std::bit_cast<std::uint32_t>(hidden) & ~(1U << 30);
}

/// A primitive's material index carries these in its top bits.
namespace material_flag {
inline constexpr std::uint32_t vertex_data = 1U << 27;  ///< Its mesh has normals or colours to interpolate.
inline constexpr std::uint32_t curved = 1U << 26;       ///< A sphere or a cone.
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
  Child() = default;
  /// `axes` is as in ChildOrder. It fits below the node's alignment.
  Child(const Node* node, int axes) : word_(std::bit_cast<std::uintptr_t>(node) | axes << 1) {}
  Child(PrimitiveKind kind, std::size_t first, std::size_t size)
      : word_((first * field::count) << 8 | static_cast<std::uint32_t>(kind) << 5 | size << 1 | 1) {}

  bool is_leaf() const { return (word_ & 1) != 0; }
  const Node& node() const { return *std::bit_cast<const Node*>(word_ & ~std::uintptr_t{63}); }
  int axes() const { return static_cast<int>(word_ >> 1 & 31); }
  PrimitiveKind kind() const { return static_cast<PrimitiveKind>(word_ >> 5 & 7); }
  int size() const { return static_cast<int>(word_ >> 1 & 15); }
  /// Where the leaf starts in Tree::records.
  std::size_t offset() const { return word_ >> 8; }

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
