#pragma once

#include "bvh/child_order.hpp"
#include "bvh/queries.hpp"
#include "bvh/swarm.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Walks one tree with one packet. Rays of one octant go together while enough of them enter the same
/// boxes; the rest go on alone or as a Swarm, each against all children of a node at once.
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
      : geometry_(geometry), tree_(tree), owner_(owner), coherence_(coherence), query_(query) {
    const LaneVec inverse{safe_inverse(direction.x), safe_inverse(direction.y), safe_inverse(direction.z)};
    inverse_ = inverse;
    t_floor_ = t_floor;
    ray_.origin = origin;
    ray_.direction = direction;
    ray_.t_min = t_min;
    ray_.inverse_square_length = 1.0F / dot(direction, direction);
    negative_[0] = bits(inverse.x < 0.0F);
    negative_[1] = bits(inverse.y < 0.0F);
    negative_[2] = bits(inverse.z < 0.0F);

    const LaneVec size = abs(direction);
    const Mask along_x = size.x >= max(size.y, size.z);
    const Mask along_y = except(size.y >= size.z, along_x);
    along_[0] = bits(along_x);
    along_[1] = bits(along_y);
    const LaneVec turned = turn(direction, along_x, along_y);
    const Float inverse_z = turn(inverse, along_x, along_y).z;
    ray_.turned_origin = turn(origin, along_x, along_y);
    ray_.shear = {turned.x * inverse_z, turned.y * inverse_z, turned.z};
  }

  GLINT_INLINE void run(std::uint32_t active) {
    std::uint32_t scattered = 0;
    const bool trusted = coherence_ == Coherence::high;
    // Rays that fan out over several octants soon part ways within each.
    const int too_few = trusted ? lone_rays : std::max(count(active) * 3 / 8, lone_rays);
    while (active != 0) {
      const int signs = signs_of(first(active));
      std::uint32_t group = active;
      for (int axis = 0; axis < 3; ++axis)
        group &= (signs >> axis & 1) != 0 ? negative_[axis] : ~negative_[axis];
      active &= ~group;
      if (count(group) > too_few && (trusted || start_together(group))) {
        walk_packet(mask_of(group), signs);
      } else {
        scattered |= group;
      }
    }
    if (count(scattered) >= least_swarm) return walk_swarm(scattered);
    for (const int lane : EachLane(scattered)) walk_ray(lane, tree_.root);
  }

 private:
  /// A packet with no more rays than this falls apart.
  static constexpr int lone_rays = std::max(lanes / 8, 1);
  static constexpr int least_swarm = 4;

  /// Whether most rays start near the first. What the camera sees has a size of about 1.
  GLINT_INLINE bool start_together(std::uint32_t group) const {
    const Mask near = max_component(abs(ray_.origin - LaneVec(ray_.origin[first(group)]))) < 0.3F;
    return 2 * count(bits(near) & group) > count(group);
  }

  HWY_NOINLINE void walk_swarm(std::uint32_t active) {
    const UInt z_axis = choose(mask_of(along_[0]), 0U, choose(mask_of(along_[1]), 1U, 2U));
    Swarm<Query::ordered>(tree_, ray_, inverse_, t_floor_, query_.t_max(), z_axis)
        .walk(active,
              [this](Child leaf, int lane, float entry) GLINT_LAMBDA { this->test_leaf(leaf, lane, entry); });
  }

  GLINT_INLINE static Float safe_inverse(Float d) { return 1.0F / select(abs(d) < 1e-20F, 1e-20F, d); }

  GLINT_INLINE static LaneVec turn(const LaneVec& v, Mask along_x, Mask along_y) {
    return select(along_x, LaneVec{v.y, v.z, v.x}, select(along_y, LaneVec{v.z, v.x, v.y}, v));
  }

  GLINT_INLINE int signs_of(int lane) const {
    return static_cast<int>((negative_[0] >> lane & 1) | (negative_[1] >> lane & 1) << 1 |
                            (negative_[2] >> lane & 1) << 2);
  }
  GLINT_INLINE int z_axis_of(int lane) const {
    return static_cast<int>(2 - 2 * (along_[0] >> lane & 1) - (along_[1] >> lane & 1));
  }

  /// A shadow ray starts at the far side, since the boxes near its origin mostly hold the surface that it
  /// left.
  GLINT_INLINE static Visits open(Child child, const Slabs<wide>& slabs, const Octant& octant, int signs,
                                  float t_max, float* entries) {
    return Visits::of(child, Query::ordered ? signs : signs ^ 7,
                      entered_children(child.node(), slabs, octant, t_max, entries));
  }

  HWY_NOINLINE void walk_packet(Mask group, int signs) {
    const Octant octant(signs);
    const Slabs<lanes> slabs{ray_.origin, ray_.origin, inverse_ * shrunk, inverse_ * grown, t_floor_};
    const Slabs<wide> enclosing = enclosing_slabs(ray_.origin, inverse_, group, octant);
    float farthest = largest(select(group, query_.t_max(), -1.0F));
    float entries[node_width];
    Visits stack[max_tree_depth];
    Visits* top = stack;
    for (Visits level = open(tree_.root, enclosing, octant, signs, farthest, entries);;) {
      if (level.done()) {
        if (top == stack) return;
        level = *--top;
      }
      const int slot = level.take();
      Float entry;
      const Mask active = group & slabs.enters(OneRecord{&level.node->bounds[0][slot], node_width}, octant,
                                               query_.t_max(), entry);
      if (none(active)) continue;
      const std::uint32_t active_bits = bits(active);
      const Child child = level.node->children[slot];
      if (!child.is_leaf() && count(active_bits) <= lone_rays) {
        for (const int lane : EachLane(active_bits)) walk_ray(lane, child);
      } else if (child.is_leaf()) {
        test_leaf(child, active, entry);
      } else {
        *top = level;
        top += level.done() ? 0 : 1;
        level = open(child, enclosing, octant, signs, farthest, entries);
        continue;
      }
      if constexpr (Query::ordered) {
        farthest = largest(select(group, query_.t_max(), -1.0F));
      } else if (none(group & (query_.t_max() >= 0.0F))) {
        return;
      }
    }
  }

  HWY_NOINLINE void walk_ray(int lane, Child child) {
    const int signs = signs_of(lane);
    const Octant octant(signs);
    const Vectors<wide> origin = ray_.origin[lane], inverse = inverse_[lane];
    const Slabs<wide> slabs{origin, origin, inverse * shrunk, inverse * grown, t_floor_[lane]};
    float t_max = query_.t_max()[lane];
    alignas(32) float entries[max_tree_depth + 1][node_width];
    Visits stack[max_tree_depth];
    std::size_t depth = 0;
    for (Visits level = open(child, slabs, octant, signs, t_max, entries[0]);;) {
      if (level.done()) {
        if (depth == 0) return;
        level = stack[--depth];
      }
      const int slot = level.take();
      const float entry = entries[depth][slot];
      if (Query::ordered && entry > t_max) continue;
      child = level.node->children[slot];
      if (child.is_leaf()) {
        test_leaf(child, lane, entry);
        t_max = query_.t_max()[lane];
        if (!Query::ordered && t_max < 0) return;
      } else {
        stack[depth] = level;
        depth += level.done() ? 0 : 1;
        level = open(child, slabs, octant, signs, t_max, entries[depth]);
      }
    }
  }

  HWY_NOINLINE void test_leaf(Child leaf, int lane, float entry) { test_leaf<int, float>(leaf, lane, entry); }

  /// `which` is a Mask with a Float of entries, or one lane with its entry.
  template <typename Which, typename Entry>
  GLINT_INLINE void test_leaf(Child leaf, Which which, Entry entry) {
    const float* records = tree_.records.data() + leaf.offset();
    with_index<instance_kind + 1>(leaf.kind(), [&](auto kind) GLINT_LAMBDA {
      if constexpr (kind() == instance_kind) {
        this->enter_instances(records, leaf.size(), lane_bits(which), entry);
      } else if constexpr (shape_traits[kind()].in_tree) {
        this->template test<std::variant_alternative_t<kind(), Shape>>(leaf, records, which, entry);
      }
    });
  }

  GLINT_INLINE static std::uint32_t lane_bits(Mask mask) { return bits(mask); }
  GLINT_INLINE static std::uint32_t lane_bits(int lane) { return 1U << lane; }
  GLINT_INLINE static std::uint32_t word(const float* records, int size, int place, int i) {
    return reveal_integer(records[place * size + i]);
  }

  template <typename Kind>
  GLINT_INLINE void test(Child leaf, const float* records, Mask active, Float entry) {
    const int size = leaf.size();
    for (std::uint32_t left = bits(active); left != 0;) {
      // The triangle test wants rays that run along the same axis.
      constexpr bool triangles = std::is_same_v<Kind, MeshShape>;
      const int z_axis = triangles ? z_axis_of(first(left)) : 0;
      const std::uint32_t group =
          !triangles ? left : left & (z_axis == 2 ? ~(along_[0] | along_[1]) : along_[z_axis]);
      const Mask mask = triangles ? mask_of(group) : active;
      left &= ~group;
      // Either each primitive meets the rays, or each ray the primitives.
      if (4 * count(group) <= 3 * size) {
        const Float entries = entry;
        for (const int lane : EachLane(group)) test_leaf(leaf, lane, entries[lane]);
        continue;
      }
      ray_.z_axis = z_axis;
      for (int i = 0; i < size; ++i) {
        Crossing<lanes> crossing;
        crossing.mask = mask;
        if (!cross_shape(ShapeTag<Kind>(), ray_, OneRecord{records + i, size}, query_.t_max(), crossing))
          continue;
        crossing.t = max(crossing.t, entry);
        query_.add(crossing, owner_, word(records, size, field::id, i),
                   word(records, size, field::material, i));
      }
    }
  }

  template <typename Kind>
  GLINT_INLINE void test(Child leaf, const float* records, int lane, float entry) {
    const int size = leaf.size();
    const ShapeRay<wide> ray{ray_.origin[lane], ray_.direction[lane],     ray_.inverse_square_length[lane],
                             ray_.t_min[lane],  ray_.turned_origin[lane], ray_.shear[lane],
                             z_axis_of(lane)};
    for (int start = 0; start < size; start += wide) {
      Crossing<wide> crossing;
      crossing.mask = first_lanes<wide>(size - start);
      if (!cross_shape(ShapeTag<Kind>(), ray, ManyRecords<wide>{records + start, size},
                       Wide(query_.t_max()[lane]), crossing))
        continue;
      crossing.t = max(crossing.t, entry);
      const Crossing<wide> in_memory = crossing;
      for (const int i : EachLane(crossing.mask)) {
        query_.add(lane, in_memory, i, owner_, word(records, size, field::id, start + i),
                   word(records, size, field::material, start + i));
      }
    }
  }

  HWY_NOINLINE void enter_instances(const float* records, int size, std::uint32_t active,
                                    const Float& entry) {
    for (int i = 0; i < size; ++i) {
      const Instance& instance = geometry_.instances[word(records, size, field::material, i)];
      const Tree& tree = instance.prototype->tree;
      if (tree.empty()) continue;
      const Owner owner{word(records, size, field::id, i), instance.material, instance.offset_mask};
      // The direction keeps its new length, so t means the same inside and outside.
      Traversal(geometry_, tree, owner, coherence_, query_,
                transform_vector(instance.to_local, ray_.origin - LaneVec(instance.center)),
                transform_vector(instance.to_local, ray_.direction), ray_.t_min, entry)
          .run(active);
      query_.leave(instance, owner.instance_id, mask_of(active));
    }
  }

  ShapeRay<lanes> ray_;
  LaneVec inverse_;  ///< Of the direction.
  Float t_floor_;
  std::uint32_t negative_[3];  ///< For each axis, the lanes that run down it.
  std::uint32_t along_[2];     ///< The lanes that run fastest along x, and along y.
  const Geometry& geometry_;
  const Tree& tree_;
  Owner owner_;
  Coherence coherence_;
  Query& query_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
