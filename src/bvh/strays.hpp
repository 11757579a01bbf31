#pragma once

#include "bvh/child_order.hpp"
#include "bvh/pairings.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The work that is left to rays which have parted from their packet: a list of the nodes, and one for each
/// kind of leaf, that single rays have entered. One ray alone would mostly wait, for memory and for branches
/// that cannot be predicted. So the lists are worked off in rounds, in loops whose bodies do not branch, and
/// what the next round needs is fetched meanwhile.
///
/// `Ordered` rays tend to start with what is nearest. A ray ends when its t_max is negative.
template <bool Ordered>
class Strays {
 public:
  /// `t_max` may fall during the walk.
  GLINT_INLINE Strays(const Tree& tree, const Walkers& walkers, const Float& t_max)
      : records_(tree.records.data()), walkers_(walkers), t_max_(t_max) {}

  /// The rays enter the child at `entries`. Not if crowded().
  GLINT_INLINE void add(Child child, std::uint32_t rays, const Float& entries) {
    Visit* visit = nodes_ + node_count_;
    if (child.is_leaf()) {
      visit = leaves_[child.kind()] + leaf_counts_[child.kind()];
      leaf_counts_[child.kind()] += count(rays);
      leaf_count_ += count(rays);
      kinds_ |= 1U << child.kind();
    } else {
      node_count_ += count(rays);
    }
    for (const int lane : EachLane(rays)) *visit++ = {child, static_cast<std::uint32_t>(lane), entries[lane]};
    prefetch(child.address(records_));
  }

  GLINT_INLINE bool empty() const { return node_count_ + leaf_count_ == 0; }
  GLINT_INLINE bool full() const { return node_count_ + leaf_count_ >= round_size; }
  GLINT_INLINE bool crowded() const { return leaf_count_ >= round_size || node_count_ + lanes >= many_nodes; }

  /// Calls tester.test_pairs(pairings, size) for the primitives in the leaves that a ray enters, unless it
  /// clearly misses them, and tester.enter_instances(leaf, lanes, entries) for leaves of instances.
  template <typename Tester>
  HWY_NOINLINE void finish(Tester& tester) {
    do {
      if (node_count_ > 0) open_nodes();
      if (node_count_ > 0 && leaf_count_ < round_size / 2) continue;
      for (const int kind : EachLane(kinds_)) {
        with_index<instance_kind + 1>(kind, [&](auto known) GLINT_LAMBDA {
          const std::span<Visit> visits(leaves_[known()], std::exchange(leaf_counts_[known()], 0));
          if constexpr (known() == instance_kind) {
            this->enter_instances(visits, tester);
          } else if constexpr (shape_traits[known()].in_tree) {
            this->template test_leaves<std::variant_alternative_t<known(), Shape>>(visits, tester);
          }
        });
      }
      kinds_ = leaf_count_ = 0;
    } while (node_count_ > 0);
  }

 private:
  struct Visit {
    Child child;
    std::uint32_t lane;
    float entry;  ///< Only of a leaf.
  };

  static constexpr std::uint32_t round_size = 32, round_children = round_size * node_width;
  static constexpr std::uint32_t most_leaves = round_size + lanes + round_children;
  /// With more nodes waiting a round opens only the last, so that the list grows by no more than a walk to
  /// the bottom.
  static constexpr std::uint32_t many_nodes = 512;

  /// Children of a round's nodes, one a byte: the node's place in the round times node_width, plus the slot.
  /// It serves for the primitives of leaves as well.
  struct Entered {
    static constexpr std::uint64_t each_byte = 0x0101010101010101;
    /// By a set of slots: its members, from the highest down.
    static constexpr auto lists = [] {
      std::array<std::uint64_t, 1 << node_width> all{};
      for (std::size_t slots = 0; slots < all.size(); ++slots) {
        for (int slot = 0; slot < node_width; ++slot) {
          if ((slots >> slot & 1) != 0) all[slots] = all[slots] << 8 | slot;
        }
      }
      return all;
    }();
    static_assert(round_children <= 256 && max_leaf_size == node_width &&
                  std::endian::native == std::endian::little);

    std::uint8_t* end;

    /// Writes eight bytes, of which only some count. `flip` is as in Visits.
    GLINT_INLINE void append(std::size_t place, std::uint32_t slots, std::uint32_t flip = 0) {
      const std::uint64_t list = lists[slots] ^ (place * node_width + flip) * each_byte;
      std::memcpy(end, &list, sizeof list);
      end += count(slots);
    }
  };

  GLINT_INLINE static void prefetch(std::uintptr_t address) {
#pragma GCC unroll 4
    for (std::size_t line = 0; line < sizeof(Node); line += 64)
      __builtin_prefetch(std::bit_cast<const void*>(address + line));
  }

  HWY_NOINLINE void open_nodes() {
    const std::size_t size = node_count_ > many_nodes ? 1 : std::min(node_count_, round_size);
    Visit* const visits = nodes_ + node_count_ - size;
    struct alignas(32) {
      float entries[round_children];
      const Child* children[round_size];
      std::uint32_t rays[round_size];
      std::uint8_t inner[round_children + node_width], leaves[round_children + node_width];
    } round;
    Entered inner{round.inner}, leaves{round.leaves};
    for (std::size_t i = 0; i < size; ++i) {
      const Child child = visits[i].child;
      const std::uint32_t lane = visits[i].lane;
      const LoneWalker walker(walkers_, lane);
      const std::uint32_t slots = entered_children(child.node(), walker.slabs(), octants[walker.signs()],
                                                   t_max_[lane], round.entries + i * node_width);
      const std::uint32_t leaf_slots = slots & leaves_of(child.node());
      leaves.append(i, leaf_slots);
      if constexpr (Ordered) {
        const Visits order = Visits::of(child, walker.signs(), slots ^ leaf_slots);
        inner.append(i, order.places, order.flip);
      } else {
        inner.append(i, slots ^ leaf_slots);
      }
      round.children[i] = child.node().children;
      round.rays[i] = lane;
    }

    Visit* next = visits;
    for (const std::size_t entered : std::span(round.inner, inner.end)) {
      const Child child = round.children[entered / node_width][entered % node_width];
      next->child = child;
      next++->lane = round.rays[entered / node_width];
      prefetch(std::bit_cast<std::uintptr_t>(&child.node()));
    }
    node_count_ = next - nodes_;
    std::uint32_t kinds = kinds_;
    for (const std::size_t entered : std::span(round.leaves, leaves.end)) {
      const Child leaf = round.children[entered / node_width][entered % node_width];
      leaves_[leaf.kind()][leaf_counts_[leaf.kind()]++] = {leaf, round.rays[entered / node_width],
                                                           round.entries[entered]};
      kinds |= 1U << leaf.kind();
      prefetch(std::bit_cast<std::uintptr_t>(records_ + leaf.offset()));
    }
    kinds_ = kinds;
    leaf_count_ += leaves.end - round.leaves;
  }

  template <typename Kind, typename Tester>
  HWY_NOINLINE void test_leaves(std::span<const Visit> visits, Tester& tester) const {
    for (std::size_t start = 0; start < visits.size(); start += round_size) {
      const std::span<const Visit> round =
          visits.subspan(start, std::min<std::size_t>(visits.size() - start, round_size));
      std::uint8_t places[round_children + node_width];
      Entered candidates{places};
      for (std::size_t i = 0; i < round.size(); ++i) candidates.append(i, worth_a_test<Kind>(round[i]));
      if (candidates.end == places) continue;
      Pairings<Kind> pairs;
      for (const std::uint8_t* next = places; next < candidates.end; next += pairs.capacity) {
        const int size = std::min<int>(candidates.end - next, pairs.capacity);
        for (int i = 0; i < size; ++i) {
          const Visit& visit = round[next[i] / max_leaf_size];
          pairs.set(i, visit.lane, visit.entry, records_ + visit.child.offset() + next[i] % max_leaf_size,
                    visit.child.size());
        }
        tester.test_pairs(pairs, size);
      }
    }
  }

  /// A bit for each of the leaf's primitives that is.
  template <typename Kind>
  GLINT_INLINE std::uint32_t worth_a_test(const Visit& visit) const {
    const Child leaf = visit.child;
    std::uint32_t near = ~0U;
    if constexpr (requires(const ShapeRay<wide>& ray, ManyRecords<wide> records) {
                    may_cross(ShapeTag<Kind>(), ray, records);
                  }) {
      const ShapeRay<wide> ray = LoneWalker(walkers_, visit.lane).ray();
      near = 0;
      for (int i = 0; i < (wide == max_leaf_size ? wide : leaf.size()); i += wide)
        near |= bits(may_cross(ShapeTag<Kind>(), ray,
                               ManyRecords<wide>{records_ + leaf.offset() + i, leaf.size()}))
                << i;
    }
    return near & leaf.primitives() & -std::uint32_t{visit.entry <= t_max_[visit.lane]};
  }

  /// Rays that have come to the same instance go in together.
  template <typename Tester>
  HWY_NOINLINE void enter_instances(std::span<Visit> visits, Tester& tester) const {
    while (!visits.empty()) {
      const Child leaf = visits[0].child;
      Float entries = 0.0F;
      std::uint32_t rays = 0;
      std::size_t others = 0;
      for (const Visit visit : visits) {
        if (visit.child != leaf) {
          visits[others++] = visit;
        } else if (visit.entry <= t_max_[visit.lane]) {
          entries.set(visit.lane, visit.entry);
          rays |= 1U << visit.lane;
        }
      }
      if (rays != 0) tester.enter_instances(leaf, rays, entries);
      visits = visits.first(others);
    }
  }

  const float* records_;
  const Walkers& walkers_;
  const Float& t_max_;
  std::uint32_t node_count_ = 0, leaf_count_ = 0;
  std::uint32_t kinds_ = 0;  ///< A bit for each list of leaves that is not empty.
  std::uint16_t leaf_counts_[instance_kind + 1]{};
  Visit leaves_[instance_kind + 1][most_leaves];
  Visit nodes_[many_nodes + round_children + max_tree_depth * node_width];
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
