#pragma once

#include "bvh/glide_walk.hpp"
#include "bvh/queries.hpp"
#include "bvh/shortlists.hpp"
#include "bvh/strand_walk.hpp"
#include "bvh/strays.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Walks one tree with one packet. Rays go together while enough of them enter the same boxes, most
/// cheaply if they share an octant; the rest go on as Strays, each against all children of a node at once.
///
/// A ray tests a leaf exactly if it enters the leaf's own box, and a crossing counts as no nearer than that
/// entry. So skipping boxes beyond the nearest hit so far can never change the result, however rounding
/// falls, and every order of traversal gives the same hit.
template <typename Query>
class Traversal {
 public:
  /// No crossing counts as nearer than `t_floor`.
  GLINT_INLINE Traversal(const Geometry& geometry, const Tree& tree, const Owner& owner, Coherence coherence,
                         Query& query, const LaneVec& origin, const LaneVec& direction, Float t_min,
                         Float t_floor)
      : walkers_(origin, direction, t_min, t_floor),
        geometry_(geometry),
        tree_(tree),
        owner_(owner),
        coherence_(coherence),
        query_(query),
        strays_(walkers_, query.t_max()) {}

  /// Starts at the root, or with a shortlist at its entries.
  GLINT_INLINE void run(std::uint32_t active, const Shortlist* shortlist = nullptr) {
    if constexpr (lanes == 1) {
      // Without vectors, rounds would only lose the order of a plain walk.
      if (active != 0)
        walk_packet(tree_.root, mask_of(std::exchange(active, 0)), walkers_.signs[0], walkers_.slabs());
    }
    if (tree_.primitives <= max_leaf_size && shortlist == nullptr && active != 0)
      return walk_few(tree_.root, mask_of(active));
    std::uint32_t scattered = 0;
    const bool trusted = coherence_ == Coherence::high;
    // Rays that fan out over several octants soon part ways within each.
    const int too_few = trusted ? wide : std::max(count(active) * 3 / 4, wide);
    while (active != 0) {
      const std::uint32_t signs = walkers_.signs[first(active)];
      const std::uint32_t group = active & bits(equal(walkers_.signs, signs));
      active &= ~group;
      if (shortlist != nullptr) {
        walk_list(*shortlist, mask_of(group), signs);
      } else if (count(group) > too_few && (trusted || start_together(group))) {
        walk_packet(tree_.root, mask_of(group), signs,
                    enclosing_slabs(walkers_.slabs(), mask_of(group), octants[signs]));
      } else {
        scattered |= group;
      }
    }
    if (count(scattered) > mixed_rays) {
      walk_mixed(tree_.root, scattered);
    } else if (scattered != 0) {
      strays_.add(tree_.root, scattered, walkers_.t_floor);
    }
    if (!strays_.empty()) strays_.finish(*this);
  }

 private:
  friend class Strays<Query::ordered>;
  friend class GlideWalk<Query, Traversal>;

  /// As lone_rays, at a full leaf: either each primitive meets the rays, or each ray all of them.
  static constexpr int leaf_rays = Strays<Query::ordered>::most_added;

  /// Whether most rays start near the first. What the camera sees has a size of about 1.
  GLINT_INLINE bool start_together(std::uint32_t group) const {
    const LaneVec& origin = walkers_.ray.origin;
    const Mask near = max_component(abs(origin - LaneVec(origin[first(group)]))) < 0.3F;
    return 2 * count(bits(near) & group) > count(group);
  }

  GLINT_INLINE bool all_blocked(Mask group) const {
    return !Query::ordered && none(group & (query_.t_max() >= 0.0F));
  }

  enum class Step {
    over,     ///< Nothing is left to do, and nothing has changed.
    tested,   ///< Some t_max may have fallen.
    descend,  ///< The rays are to go down the node together.
  };

  /// Takes rays into a child, and narrows them to those that enter. Of a leaf, only `primitives` are tested.
  GLINT_INLINE Step enter(const Node& parent, int slot, std::uint32_t primitives, const Octant& octant,
                          Mask& rays) {
    Float entry;
    rays &= walkers_.slabs().enters(OneRecord<>{&parent.bounds[0][slot], 1}, octant, query_.t_max(), entry);
    const std::uint32_t entering = bits(rays);
    const Child child = parent.children[slot];
    primitives &= child.primitives();
    // One branch, in place of three that are hard to predict.
    const int if_leaf = -int{child.is_leaf()};
    const int too_few = (count(primitives) * leaf_rays / max_leaf_size & if_leaf) | (lone_rays & ~if_leaf);
    if (count(entering) > too_few) {
      if (!child.is_leaf()) return Step::descend;
      test_leaf(child, primitives, rays, entry);
      return Step::tested;
    }
    strays_.add(child, entering, entry);
    if (!strays_.full()) return Step::over;
    strays_.finish(*this);
    return Step::tested;
  }

  GLINT_INLINE void walk_list(const Shortlist& shortlist, Mask group, std::uint32_t signs) {
    const Octant& octant = octants[signs];
    Slabs<wide> enclosing;  // As a std::optional, GCC would clear it for each packet.
    bool enclosed = false;
    for (const auto& [parent, slot, primitives] : std::span(shortlist.entries, shortlist.size)) {
      Mask entering = group;
      const Step step = enter(*parent, slot, primitives, octant, entering);
      if (step == Step::over) continue;
      if (step == Step::descend) {
        if (!std::exchange(enclosed, true)) enclosing = enclosing_slabs(walkers_.slabs(), group, octant);
        walk_packet(parent->children[slot], entering, signs, enclosing);
      }
      if (all_blocked(group)) return;
    }
  }

  HWY_NOINLINE void walk_packet(Child start, Mask group, std::uint32_t signs, const Slabs<wide>& enclosing) {
    const Octant octant = octants[signs];
    float farthest = largest(select(group, query_.t_max(), -1.0F));
    // A shadow ray starts at the far side, since the boxes near its origin mostly hold the surface that it
    // left.
    const auto open = [&](Child child) GLINT_LAMBDA {
      float entries[node_width];
      return Visits::of(child, Query::ordered ? signs : signs ^ 7,
                        entered_children(boxes_of(child.node()), enclosing, octant, farthest, entries));
    };
    Visits stack[max_tree_depth];
    Visits* top = stack;
    for (Visits level = open(start);;) {
      if (level.done()) {
        if (top == stack) return;
        level = *--top;
      }
      const int slot = level.take();
      Mask entering = group;
      const Step step = enter(*level.node, slot, ~0U, octant, entering);
      if (step == Step::tested) {
        if (all_blocked(group)) return;
        if (Query::ordered) farthest = largest(select(group, query_.t_max(), -1.0F));
      } else if (step == Step::descend) {
        *top = level;
        top += level.done() ? 0 : 1;
        level = open(level.node->children[slot]);
      }
    }
  }

  /// For rays of any octants. Many enter only the top of the tree, and the boxes around a common origin.
  /// Those come last, so that the strays start with what is near.
  HWY_NOINLINE void walk_mixed(Child parent, std::uint32_t rays) {
    const Node& node = parent.node();
    const LaneVec& scale = walkers_.near_scale;
    const Mask down[3] = {scale.x < 0.0F, scale.y < 0.0F, scale.z < 0.0F};
    Float entries[node_width];
    std::uint32_t entering[node_width], shared = 0, parted = 0;
    for (int slot = 0; slot < node_width; ++slot) {
      entering[slot] = rays & bits(walkers_.slabs().any_enter(OneRecord<>{&node.bounds[0][slot], node_width},
                                                              down, query_.t_max(), entries[slot]));
      shared |= std::uint32_t{count(entering[slot]) > mixed_rays} << slot;
      parted |= std::uint32_t{entering[slot] != 0} << slot;
    }
    for (const int slot : EachLane(parted & ~shared)) {
      strays_.add(node.children[slot], entering[slot], entries[slot]);
      if (strays_.crowded()) strays_.finish(*this);
    }
    const std::uint32_t signs = walkers_.signs[first(rays)];
    for (Visits visits = Visits::of(parent, Query::ordered ? signs : signs ^ 7, shared); !visits.done();) {
      const int slot = visits.take();
      const Child child = node.children[slot];
      const std::uint32_t left = entering[slot] & bits(entries[slot] <= query_.t_max());
      if (left == 0) continue;
      child.is_leaf() ? test_mixed_leaf(child, mask_of(left), entries[slot]) : walk_mixed(child, left);
    }
  }

  /// Among a few primitives, parting the rays would cost more than testing them all.
  HWY_NOINLINE void walk_few(Child parent, Mask rays) {
    const Node& node = parent.node();
    const LaneVec& scale = walkers_.near_scale;
    const Mask down[3] = {scale.x < 0.0F, scale.y < 0.0F, scale.z < 0.0F};
    std::uint32_t used = 0;
    for (int i = 0; i < node_width; i += wide)
      used |= bits(Wide::load(&node.bounds[0][i]) <= Wide::load(&node.bounds[1][i])) << i;
    for (Visits visits = Visits::of(parent, walkers_.signs[first(bits(rays))], used); !visits.done();) {
      const int slot = visits.take();
      Float entry;
      const Mask entering = rays & walkers_.slabs().any_enter(OneRecord<>{&node.bounds[0][slot], node_width},
                                                              down, query_.t_max(), entry);
      if (none(entering)) continue;
      const Child child = node.children[slot];
      child.is_leaf() ? test_mixed_leaf(child, entering, entry) : walk_few(child, entering);
    }
  }

  GLINT_INLINE void test_leaf(Child leaf, std::uint32_t primitives, Mask active, Float entry) {
    with_index<instance_kind + 1>(leaf.kind(), [&](auto kind) GLINT_LAMBDA {
      if constexpr (kind() == instance_kind) {
        const Float in_memory = entry;
        this->enter_instances(leaf, bits(active), in_memory);
      } else if constexpr (shape_traits[kind()].in_tree) {
        this->template test_packet<std::variant_alternative_t<kind(), Shape>>(leaf, primitives, active,
                                                                              entry);
      }
    });
  }

  GLINT_INLINE static std::uint32_t word(const OneRecord<>& record, int place) {
    return reveal_integer(record.fields[place * record.stride]);
  }

  template <typename Kind>
  GLINT_INLINE void test_packet(Child leaf, std::uint32_t primitives, Mask active, Float entry) {
    const float* records = leaf.records();
    const int size = leaf.size();
    do {
      // The triangle test wants rays that run along the same axis.
      std::uint32_t z_axis = 0;
      const Mask group = std::is_same_v<Kind, MeshShape> ? take_group(active, walkers_.z_axis, z_axis)
                                                         : std::exchange(active, no_lanes());
      walkers_.ray.z_axis = static_cast<int>(z_axis);
      for (const int i : EachLane(primitives))
        test_primitive<Kind>(OneRecord<>{records + i, size}, group, entry);
    } while (any(active));
  }

  HWY_NOINLINE void test_mixed_leaf(Child leaf, Mask active, const Float& entry) {
    if (leaf.kind() != triangle_kind) return test_leaf(leaf, leaf.primitives(), active, entry);
    // Turning the corners lane by lane costs less than a pass for each of three axes.
    const Mask along_x = equal(walkers_.z_axis, 0U), along_y = equal(walkers_.z_axis, 1U);
    for (int i = 0; i < leaf.size(); ++i)
      test_primitive<MeshShape>(
          TurnedByLane<lanes, OneRecord<>>{{leaf.records() + i, leaf.size()}, along_x, along_y}, active,
          entry);
  }

  template <typename Kind, typename Record>
  GLINT_INLINE void test_primitive(const Record& record, Mask active, Float entry) {
    Crossing<lanes> crossing;
    crossing.mask = active;
    if (!cross_shape(ShapeTag<Kind>(), walkers_.ray, record, query_.t_max(), crossing)) return;
    crossing.t = max(crossing.t, entry);
    query_.add(crossing, owner_, word(record, field::id), word(record, field::material));
  }

  template <typename Kind>
  GLINT_INLINE void test_pairs(const Pairings<Kind>& pairs, int size) {
    pairs.test(size, walkers_, owner_, query_);
  }

  HWY_NOINLINE void enter_instances(Child leaf, std::uint32_t active, const Float& entry) {
    for (int i = 0; i < leaf.size(); ++i) {
      const OneRecord<> record{leaf.records() + i, leaf.size()};
      if (word(record, field::material) == whole_glide) [[unlikely]] {
        walk_glides(active);
        continue;
      }
      const Instance& instance =
          geometry_.instance(word(record, instance_layer_field), word(record, field::material));
      const Tree& tree = instance.prototype->tree;
      const ShapeRay<lanes>& ray = walkers_.ray;
      const std::uint32_t id = word(record, field::id);
      enter_prototype(tree, {id, instance.material, instance.offset_mask, tree.curves},
                      transform_vector(instance.to_local, ray.origin - LaneVec(instance.center)),
                      transform_vector(instance.to_local, ray.direction), active, entry);
      query_.leave(instance, id, mask_of(active));
    }
  }

  /// The direction keeps the length that it has there, so t means the same inside and outside.
  HWY_NOINLINE void enter_prototype(const Tree& tree, const Owner& owner, const LaneVec& origin,
                                    const LaneVec& direction, std::uint32_t active, const Float& entry) {
    if (tree.empty()) return;
    if (tree.curves != nullptr) return walk_strands(tree, owner, origin, direction, active, entry);
    Traversal(geometry_, tree, owner, coherence_, query_, origin, direction, walkers_.ray.t_min, entry)
        .run(active);
  }

  // These two are out of line, for the room that their stacks take.
  HWY_NOINLINE void walk_glides(std::uint32_t active) {
    GlideWalk(geometry_, walkers_, query_, *this).run(active);
  }

  HWY_NOINLINE void walk_strands(const Tree& tree, const Owner& owner, const LaneVec& origin,
                                 const LaneVec& direction, std::uint32_t active, const Float& entry) {
    StrandWalk<Query>(owner, query_, origin, direction, walkers_.ray.t_min, entry).run(tree.root, active);
  }

  Walkers walkers_;
  const Geometry& geometry_;
  const Tree& tree_;
  Owner owner_;
  Coherence coherence_;
  Query& query_;
  Strays<Query::ordered> strays_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
