#pragma once

#include "bvh/child_order.hpp"
#include "bvh/pairings.hpp"
#include "bvh/stray_lists.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A packet with no more rays than this falls apart.
inline constexpr int lone_rays = wide * 3 / 4;
/// The same for one of mixed octants, which tests every child of a node.
inline constexpr int mixed_rays = wide / 4 * 5;

/// The work that is left to rays which have parted from their packet. One ray alone would mostly wait, for
/// memory and for branches that cannot be predicted. So their lists are worked off in rounds, in loops whose
/// bodies do not branch, and what the next round needs is fetched meanwhile.
///
/// `Ordered` rays tend to start with what is nearest. A ray ends when its t_max is negative.
template <bool Ordered, typename Poses = StillPoses>
class Strays {
  static constexpr std::uint32_t round_size = 32, round_children = round_size * node_width;
  /// With more than one for each ray of a packet, a round opens much that a hit would soon have ruled out.
  static constexpr std::uint32_t round_nodes = lanes;
  static_assert(round_nodes <= round_size);
  /// With more nodes waiting a round opens only the last, so that the list grows by no more than a walk to
  /// the bottom.
  static constexpr std::uint32_t many_nodes = 512;
  using Lists = StrayLists<many_nodes + round_children + max_tree_depth * node_width,
                           round_size + lanes + round_children>;

 public:
  static constexpr int most_added = Lists::most_added;
  static_assert(std::max(lone_rays, mixed_rays) <= most_added);

  /// `t_max` may fall during the walk.
  GLINT_INLINE Strays(const Walkers& walkers, const Float& t_max, Poses poses = {})
      : walkers_(walkers), t_max_(t_max), poses_(poses) {}

  /// Up to most_added rays, or none, enter the child at `entries`. Not if crowded().
  GLINT_INLINE void add(Child child, std::uint32_t rays, const Float& entries) {
    lists_.add(child, rays, entries);
    fetch(child);
  }

  GLINT_INLINE bool empty() const { return lists_.node_count() + lists_.leaf_count() == 0; }
  GLINT_INLINE bool full() const { return lists_.node_count() + lists_.leaf_count() >= round_size; }
  GLINT_INLINE bool crowded() const {
    return lists_.leaf_count() >= round_size || lists_.node_count() + lanes >= many_nodes;
  }

  /// Calls tester.test_pairs(pairings, size) for the primitives in the leaves that a ray enters, unless it
  /// clearly misses them, and tester.enter_instances(leaf, lanes, entries) for leaves of instances.
  template <typename Tester>
  HWY_NOINLINE void finish(Tester& tester) {
    do {
      if (lists_.node_count() > 0) open_nodes();
      if (lists_.node_count() > 0 && lists_.leaf_count() < round_nodes / 2) continue;
      for (const int kind : EachLane(lists_.take_kinds())) {
        with_index<instance_kind + 1>(kind, [&](auto known) GLINT_LAMBDA {
          const typename Lists::Range visits = lists_.take_leaves(known());
          if constexpr (known() == instance_kind) {
            this->enter_instances(visits, tester);
          } else {
            using Kind = std::variant_alternative_t<known(), Shape>;
            if constexpr (Poses::template holds<Kind>) this->template test_leaves<Kind>(visits, tester);
          }
        });
      }
    } while (lists_.node_count() > 0);
  }

 private:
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

  GLINT_INLINE static void fetch(Child child) {
    Poses::glides ? prefetch<sizeof(GlidingNode)>(child) : prefetch(child);
  }

  HWY_NOINLINE void open_nodes() {
    const std::uint32_t waiting = lists_.node_count();
    const std::size_t size = waiting > many_nodes ? 1 : std::min(waiting, round_nodes),
                      begin = waiting - size;
    struct alignas(32) {
      float entries[round_children];
      const Child* children[round_size];
      std::uint32_t rays[round_size];
      std::uint8_t places[round_children + node_width];
    } round;
    // The compiler would load the members anew after each store of bytes.
    const Walkers& walkers = walkers_;
    const Float& t_max = t_max_;
    const Poses poses = poses_;
    Entered entered{round.places};
    for (std::size_t i = 0; i < size; ++i) {
      const Child child = lists_.child(begin + i);
      const std::uint32_t lane = lists_.lane(begin + i);
      const LoneWalker walker(walkers, lane);
      const std::uint32_t slots =
          entered_children(poses.boxes(child.node(), lane), walker.slabs(), walker.octant(), t_max[lane],
                           round.entries + i * node_width);
      if constexpr (Ordered) {
        const Visits order = Visits::of(child, walker.signs(), slots);
        entered.append(i, order.places, order.flip);
      } else {
        entered.append(i, slots);
      }
      round.children[i] = child.node().children;
      round.rays[i] = lane;
    }

    lists_.set_node_count(begin);
    std::uint32_t sorts = 0;
    for (const std::size_t place : std::span(round.places, entered.end)) {
      const Child child = round.children[place / node_width][place % node_width];
      fetch(child);
      lists_.append_uncounted(child, round.rays[place / node_width], round.entries[place]);
      sorts |= 1U << child.sort();
    }
    lists_.count_leaves(entered.end - round.places - (lists_.node_count() - begin), sorts);
  }

  template <typename Kind, typename Tester>
  HWY_NOINLINE void test_leaves(typename Lists::Range visits, Tester& tester) const {
    for (std::size_t start = visits.begin; start < visits.end; start += round_size) {
      const std::size_t round = std::min<std::size_t>(visits.end - start, round_size);
      std::uint8_t places[round_children + node_width];
      Entered candidates{places};
      for (std::size_t i = 0; i < round; ++i) candidates.append(i, worth_a_test<Kind>(start + i));
      if (candidates.end == places) continue;
      Pairings<Kind, Poses> pairs(poses_);
      for (const std::uint8_t* next = places; next < candidates.end; next += pairs.capacity) {
        const int size = std::min<int>(candidates.end - next, pairs.capacity);
        for (int i = 0; i < size; ++i) {
          const std::size_t visit = start + next[i] / max_leaf_size;
          const Child leaf = lists_.child(visit);
          pairs.set(i, lists_.lane(visit), lists_.entry(visit), leaf.records() + next[i] % max_leaf_size,
                    leaf.size());
        }
        tester.test_pairs(pairs, size);
      }
    }
  }

  /// A bit for each of the leaf's primitives that is.
  template <typename Kind>
  GLINT_INLINE std::uint32_t worth_a_test(std::size_t visit) const {
    const Child leaf = lists_.child(visit);
    const std::uint32_t lane = lists_.lane(visit);
    std::uint32_t near = ~0U;
    if constexpr (requires(const ShapeRay<wide>& ray, ManyRecords<wide> records) {
                    may_cross(ShapeTag<Kind>(), ray, records);
                  }) {
      const ShapeRay<wide> ray = LoneWalker(walkers_, lane).ray();
      near = 0;
      for (int i = 0; i < (wide == max_leaf_size ? wide : leaf.size()); i += wide) {
        const auto records = poses_.template records<Kind>(leaf, i, lane);
        Masks<wide> crossed = may_cross(ShapeTag<Kind>(), ray, records);
        // Most shadow rays cross nothing, but their lines pass through the triangle that they have left.
        if constexpr (!Ordered && !Poses::glides && std::is_same_v<Kind, MeshShape>)
          crossed = except(crossed, triangle_behind(ray, records));
        near |= bits(crossed) << i;
      }
    }
    return near & leaf.primitives() & -std::uint32_t{lists_.entry(visit) <= t_max_[lane]};
  }

  /// Rays that have come to the same instance go in together.
  template <typename Tester>
  HWY_NOINLINE void enter_instances(typename Lists::Range visits, Tester& tester) {
    while (visits.begin < visits.end) {
      const Child leaf = lists_.child(visits.begin);
      Float entries = 0.0F;
      std::uint32_t rays = 0;
      std::size_t others_end = visits.begin;
      for (std::size_t visit = visits.begin; visit < visits.end; ++visit) {
        const std::uint32_t lane = lists_.lane(visit);
        if (lists_.child(visit) != leaf) {
          lists_.move(visit, others_end++);
        } else if (lists_.entry(visit) <= t_max_[lane]) {
          entries.set(lane, lists_.entry(visit));
          rays |= 1U << lane;
        }
      }
      if (rays != 0) tester.enter_instances(leaf, rays, entries);
      visits.end = others_end;
    }
  }

  const Walkers& walkers_;
  const Float& t_max_;
  [[no_unique_address]] Poses poses_;
  Lists lists_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
