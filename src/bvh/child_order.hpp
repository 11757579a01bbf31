#pragma once

#include "bvh/tree.hpp"

// A node's children lie in its slots as in a balanced k-d tree: each bit of the slot tells the low side from
// the high along one axis. A ray that flips the bits of the axes it runs down meets the slots in roughly
// rising order, so traversal needs no sorting (after Ylitie, Karras and Laine, "Efficient Incoherent Ray
// Traversal on GPUs Through Compressed Wide BVHs", 2017).
namespace glint {

struct ChildOrder {
  /// The bits to flip, by the ray's octant and the node's axes. These are three digits in base 3, one for
  /// each bit.
  std::uint8_t flips[8][32]{};
  /// By flip: a set of slots, with each moved to its place in the order.
  std::uint8_t places[8][256]{};

  constexpr ChildOrder() {
    for (int signs = 0; signs < 8; ++signs) {
      for (int axes = 0; axes < 27; ++axes) {
        flips[signs][axes] =
            (signs >> axes % 3 & 1) | (signs >> axes / 3 % 3 & 1) << 1 | (signs >> axes / 9 & 1) << 2;
      }
    }
    for (int flip = 0; flip < 8; ++flip) {
      for (int slots = 0; slots < 256; ++slots) {
        for (int slot = 0; slot < 8; ++slot) places[flip][slots] |= (slots >> slot & 1) << (slot ^ flip);
      }
    }
  }
};

inline constexpr ChildOrder child_order;

/// The children of a node that a ray has yet to visit.
struct Visits {
  const Node* node;
  std::uint32_t flip, places;

  /// `slots` has a bit for each child that a ray of the octant `signs` enters.
  static Visits of(Child parent, std::uint32_t signs, std::uint32_t slots) {
    const std::uint32_t flip = child_order.flips[signs][parent.axes()];
    return {&parent.node(), flip, child_order.places[flip][slots]};
  }
  bool done() const { return places == 0; }
  /// The slot of the next.
  int take() {
    const int slot = __builtin_ctz(places) ^ static_cast<int>(flip);
    places &= places - 1;
    return slot;
  }
};

}  // namespace glint
