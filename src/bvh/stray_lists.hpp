#pragma once

#include <utility>

#include "bvh/slabs.hpp"
#include "simd/compress.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The children of nodes that single rays have entered: a list of inner nodes, and one for each kind of leaf.
/// They lie side by side in the same arrays, and an index into those is called a visit.
template <std::uint32_t MostNodes, std::uint32_t MostLeaves>
class StrayLists {
 public:
  static constexpr int most_added = wide / 2 * 3;

  struct Range {
    std::size_t begin, end;
  };

  GLINT_INLINE std::uint32_t node_count() const { return ends_[0]; }
  GLINT_INLINE std::uint32_t leaf_count() const { return leaf_count_; }

  GLINT_INLINE Child child(std::size_t visit) const { return children_[visit]; }
  GLINT_INLINE std::uint32_t lane(std::size_t visit) const { return lanes_[visit]; }
  /// Only of a leaf.
  GLINT_INLINE float entry(std::size_t visit) const { return std::bit_cast<float>(entries_[visit]); }

  /// For up to most_added rays, or none. The list must have room for a whole packet. It does not branch,
  /// since neither the kind of child nor the number of rays can be predicted.
  GLINT_INLINE void add(Child entered, std::uint32_t rays, const Float& entries) {
    const std::uint32_t if_leaf = -std::uint32_t{entered.is_leaf()}, list = entered.sort();
    const std::uint32_t end = ends_[list], added = count(rays);
    const hn::CappedTag<std::uintptr_t, 8> tag;
    auto* words = reinterpret_cast<std::uintptr_t*>(children_ + end);
#pragma GCC unroll 8
    for (int i = 0; i < most_added; i += static_cast<int>(hn::MaxLanes(tag)))
      hn::StoreU(hn::Set(tag, std::bit_cast<std::uintptr_t>(entered)), tag, words + i);
    store_chosen(rays, UInt::counting_from(0), lanes_ + end);
    store_chosen(rays, as_bits(entries), entries_ + end);
    ends_[list] = end + added;
    leaf_count_ += added & if_leaf;
    filled_ |= std::uint32_t{rays != 0} << list;
  }

  /// The list of nodes starts at the visit 0.
  GLINT_INLINE void set_node_count(std::size_t nodes) { ends_[0] = nodes; }

  /// For one ray. A loop of these is followed by count_leaves(), so that its counts can stay in registers.
  GLINT_INLINE void append_uncounted(Child entered, std::uint32_t ray, float at) {
    const std::size_t visit = ends_[entered.sort()]++;
    children_[visit] = entered;
    lanes_[visit] = ray;
    entries_[visit] = std::bit_cast<std::uint32_t>(at);
  }
  /// `sorts` has a bit for the Child::sort() of each that was appended.
  GLINT_INLINE void count_leaves(std::uint32_t more, std::uint32_t sorts) {
    leaf_count_ += more;
    filled_ |= sorts;
  }

  /// A bit for each kind of leaf that has visits. All of those must then be taken.
  GLINT_INLINE std::uint32_t take_kinds() {
    leaf_count_ = 0;
    return std::exchange(filled_, 0) >> 1;
  }
  /// Empties the list. Its visits can be read until more are added.
  GLINT_INLINE Range take_leaves(PrimitiveKind kind) {
    return {starts[kind + 1], std::exchange(ends_[kind + 1], starts[kind + 1])};
  }

  GLINT_INLINE void move(std::size_t from, std::size_t to) {
    children_[to] = children_[from];
    lanes_[to] = lanes_[from];
    entries_[to] = entries_[from];
  }

 private:
  static constexpr std::size_t list_count = Child::sort_count,
                               capacity = MostNodes + (list_count - 1) * MostLeaves;
  static constexpr auto starts = [] {
    std::array<std::uint32_t, list_count> all{};
    for (std::uint32_t list = 1; list < list_count; ++list) all[list] = MostNodes + (list - 1) * MostLeaves;
    return all;
  }();

  std::uint32_t leaf_count_ = 0;
  std::uint32_t filled_ = 0;  ///< A bit for each list, of which that of the nodes is not kept up.
  std::array<std::uint32_t, list_count> ends_ = starts;
  Child children_[capacity];
  std::uint32_t lanes_[capacity], entries_[capacity];
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
