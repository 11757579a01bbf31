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
inline constexpr int id = 12;        // The bits of an integer, like the next.
inline constexpr int material = 13;  // For an instance, its index.
inline constexpr int count = 14;
}  // namespace field

/// A primitive's material index carries these in its top bits.
namespace material_flag {
inline constexpr std::uint32_t vertex_data = 1U << 31;  ///< Its mesh has normals or colours to interpolate.
inline constexpr std::uint32_t curved = 1U << 30;       ///< A sphere or a cone.
inline constexpr std::uint32_t plane = 1U << 29;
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
  explicit Child(const Node* node) : word_(std::bit_cast<std::uintptr_t>(node)) {}
  Child(PrimitiveKind kind, std::size_t first, std::size_t size)
      : word_((first * field::count) << 8 | static_cast<std::uint32_t>(kind) << 5 | size << 1 | 1) {}

  bool is_leaf() const { return (word_ & 1) != 0; }
  const Node& node() const { return *std::bit_cast<const Node*>(word_); }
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
  const Node* root = nullptr;  ///< Null if there are no primitives.
  /// Field f of primitive i of a leaf is at offset + f * size + i: a packet of rays reads one primitive, and
  /// a single ray reads all of them into lanes.
  Buffer<float> records;
  std::vector<Buffer<Node>> node_blocks;
};

}  // namespace glint
