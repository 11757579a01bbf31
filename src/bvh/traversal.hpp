#pragma once

#include "bvh/queries.hpp"
#include "bvh/slabs.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Walks one tree with one packet. Rays of one octant go together while enough of them enter the same
/// boxes; the rest go on alone, against all children of a node at once.
///
/// A ray tests a leaf exactly if it enters the leaf's own box, and a crossing counts as no nearer than that
/// entry. So skipping boxes beyond the nearest hit so far can never change the result, however rounding
/// falls, and every order of traversal gives the same hit.
template <typename Query>
class Traversal {
 public:
  /// No crossing counts as nearer than `t_floor`.
  GLINT_INLINE Traversal(const Geometry& geometry, const Tree& tree, const Owner& owner, Query& query,
                         const Vec& origin, const Vec& direction, Float t_min, Float t_floor)
      : geometry_(geometry), tree_(tree), owner_(owner), query_(query) {
    const Vec inverse{safe_inverse(direction.x), safe_inverse(direction.y), safe_inverse(direction.z)};
    near_scale_ = inverse * (1 - 0x1p-20F);
    far_scale_ = inverse * (1 + 0x1p-20F);
    t_floor_ = t_floor;
    ray_.origin = origin;
    ray_.direction = direction;
    ray_.t_min = t_min;
    ray_.inverse_square_length = 1.0F / dot(direction, direction);
    negative_[0] = bits(inverse.x < 0.0F);
    negative_[1] = bits(inverse.y < 0.0F);
    negative_[2] = bits(inverse.z < 0.0F);

    const Vec size = abs(direction);
    const Mask along_x = size.x >= max(size.y, size.z);
    const Mask along_y = except(size.y >= size.z, along_x);
    along_[0] = bits(along_x);
    along_[1] = bits(along_y);
    const Vec turned = turn(direction, along_x, along_y);
    const Float inverse_z = turn(inverse, along_x, along_y).z;
    ray_.turned_origin = turn(origin, along_x, along_y);
    ray_.shear = {turned.x * inverse_z, turned.y * inverse_z, turned.z};
  }

  GLINT_INLINE void run(std::uint32_t active) {
    while (active != 0) {
      const int signs = signs_of(first(active));
      std::uint32_t group = active;
      for (int axis = 0; axis < 3; ++axis)
        group &= (signs >> axis & 1) != 0 ? negative_[axis] : ~negative_[axis];
      active &= ~group;
      if (count(group) > lone_rays) {
        walk_packet(mask_of(group), signs);
      } else {
        for (const int lane : EachLane(group)) walk_ray(lane, Child(tree_.root), 0);
      }
    }
  }

 private:
  /// A packet with no more rays than this falls apart.
  static constexpr int lone_rays = lanes == 16 ? 2 : 1;
  static constexpr int stack_size = max_tree_depth * (node_width - 1) + 1;

  /// A child of a node, which a packet's rays have yet to be tested against.
  struct Pending {
    const Node* parent;
    int index;
    float entry;
  };
  struct Entered {
    Child child;
    float entry;
  };

  GLINT_INLINE static Float safe_inverse(Float d) { return 1.0F / select(abs(d) < 1e-20F, 1e-20F, d); }

  GLINT_INLINE static Vec turn(const Vec& v, Mask along_x, Mask along_y) {
    return select(along_x, Vec{v.y, v.z, v.x}, select(along_y, Vec{v.z, v.x, v.y}, v));
  }

  GLINT_INLINE int signs_of(int lane) const {
    return static_cast<int>((negative_[0] >> lane & 1) | (negative_[1] >> lane & 1) << 1 |
                            (negative_[2] >> lane & 1) << 2);
  }
  GLINT_INLINE int z_axis_of(int lane) const {
    return static_cast<int>(2 - 2 * (along_[0] >> lane & 1) - (along_[1] >> lane & 1));
  }

  /// Pushes `item` so that the nearest entry above `base` stays on top.
  template <typename Item>
  GLINT_INLINE static void push(const Item* base, Item*& top, const Item& item) {
    Item* place = top++;
    if constexpr (Query::ordered) {
      for (; place > base && place[-1].entry < item.entry; --place) *place = place[-1];
    }
    *place = item;
  }

  HWY_NOINLINE void walk_packet(Mask group, int signs) {
    const Octant octant(signs);
    const Slabs<lanes> slabs{ray_.origin, ray_.origin, near_scale_, far_scale_, t_floor_};
    const Slabs<wide> enclosing = enclosing_slabs(slabs, group, signs);
    float farthest = largest(select(group, query_.t_max(), -1.0F));
    Pending stack[stack_size];
    Pending* top = stack;
    const Node* node = tree_.root;
    for (;;) {
      float entries[node_width];
      const Pending* base = top;
      for (const int i : EachLane(entered_children(*node, enclosing, octant, farthest, entries)))
        push(base, top, Pending{node, i, entries[i]});
      for (;;) {
        if (top == stack) return;
        const Pending next = *--top;
        Float entry;
        const Mask active = group & slabs.enters(OneRecord{&next.parent->bounds[0][next.index], node_width},
                                                 octant, query_.t_max(), entry);
        const std::uint32_t active_bits = bits(active);
        if (active_bits == 0) continue;
        const Child child = next.parent->children[next.index];
        if (count(active_bits) <= lone_rays) {
          const Float lane_entries = entry;
          for (const int lane : EachLane(active_bits)) walk_ray(lane, child, lane_entries[lane]);
        } else if (child.is_leaf()) {
          test_leaf(child, active, entry);
        } else {
          node = &child.node();
          break;
        }
        if constexpr (Query::ordered) {
          farthest = largest(select(group, query_.t_max(), -1.0F));
        } else if (none(group & (query_.t_max() >= 0.0F))) {
          return;
        }
      }
    }
  }

  HWY_NOINLINE void walk_ray(int lane, Child child, float entry) {
    const Octant octant(signs_of(lane));
    const Slabs<wide> slabs{ray_.origin[lane], ray_.origin[lane], near_scale_[lane], far_scale_[lane],
                            t_floor_[lane]};
    float t_max = query_.t_max()[lane];
    Entered stack[stack_size];
    Entered* top = stack;
    for (;;) {
      if (child.is_leaf()) {
        test_leaf(child, lane, entry);
        t_max = query_.t_max()[lane];
        if (!Query::ordered && t_max < 0) return;
      } else {
        const Node& node = child.node();
        float entries[node_width];
        const std::uint32_t entered = entered_children(node, slabs, octant, t_max, entries);
        if (count(entered) == 1) {
          child = node.children[first(entered)];
          entry = entries[first(entered)];
          continue;
        }
        const Entered* base = top;
        for (const int i : EachLane(entered)) push(base, top, Entered{node.children[i], entries[i]});
      }
      do {
        if (top == stack) return;
        --top;
      } while (Query::ordered && top->entry > t_max);
      child = top->child;
      entry = top->entry;
    }
  }

  /// `which` is a Mask with a Float of entries, or one lane with its entry.
  template <typename Which, typename Entry>
  GLINT_INLINE void test_leaf(Child leaf, Which which, Entry entry) {
    const float* records = tree_.records.data() + leaf.offset();
    if (leaf.kind() == PrimitiveKind::triangle)
      return test<PrimitiveKind::triangle>(records, leaf.size(), which, entry);
    if (leaf.kind() == PrimitiveKind::sphere)
      return test<PrimitiveKind::sphere>(records, leaf.size(), which, entry);
    if (leaf.kind() == PrimitiveKind::cone)
      return test<PrimitiveKind::cone>(records, leaf.size(), which, entry);
    if (leaf.kind() == PrimitiveKind::disc)
      return test<PrimitiveKind::disc>(records, leaf.size(), which, entry);
    enter_instances(records, leaf.size(), lane_bits(which), entry);
  }

  GLINT_INLINE static std::uint32_t lane_bits(Mask mask) { return bits(mask); }
  GLINT_INLINE static std::uint32_t lane_bits(int lane) { return 1U << lane; }
  GLINT_INLINE static std::uint32_t word(const float* records, int size, int place, int i) {
    return read_lane<std::uint32_t>(records, place * size + i);
  }

  template <PrimitiveKind kind>
  GLINT_INLINE void test(const float* records, int size, Mask active, Float entry) {
    for (std::uint32_t left = bits(active); left != 0;) {
      // The triangle test wants rays that run along the same axis.
      const int z_axis = kind == PrimitiveKind::triangle ? z_axis_of(first(left)) : 0;
      const std::uint32_t group = kind != PrimitiveKind::triangle
                                      ? left
                                      : left & (z_axis == 2 ? ~(along_[0] | along_[1]) : along_[z_axis]);
      const Mask mask = kind == PrimitiveKind::triangle ? mask_of(group) : active;
      left &= ~group;
      for (int i = 0; i < size; ++i) {
        Crossing<lanes> crossing;
        crossing.mask = mask;
        if (!cross_shape<kind>(ray_, z_axis, OneRecord{records + i, size}, query_.t_max(), crossing))
          continue;
        crossing.t = max(crossing.t, entry);
        query_.add(crossing, owner_, word(records, size, field::id, i),
                   word(records, size, field::material, i));
      }
    }
  }

  template <PrimitiveKind kind>
  GLINT_INLINE void test(const float* records, int size, int lane, float entry) {
    const ShapeRay<wide> ray{ray_.origin[lane], ray_.direction[lane],     ray_.inverse_square_length[lane],
                             ray_.t_min[lane],  ray_.turned_origin[lane], ray_.shear[lane]};
    for (int start = 0; start < size; start += wide) {
      Crossing<wide> crossing;
      crossing.mask = first_lanes<wide>(size - start);
      if (!cross_shape<kind>(ray, z_axis_of(lane), ManyRecords<wide>{records + start, size},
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
      if (tree.root == nullptr) continue;
      const Owner owner{word(records, size, field::id, i), instance.material, instance.offset_mask};
      // The direction keeps its new length, so t means the same inside and outside.
      Traversal(geometry_, tree, owner, query_,
                transform_vector(instance.to_local, ray_.origin - Vec(instance.center)),
                transform_vector(instance.to_local, ray_.direction), ray_.t_min, entry)
          .run(active);
      query_.leave(instance, owner.instance_id, mask_of(active));
    }
  }

  ShapeRay<lanes> ray_;
  Vec near_scale_, far_scale_;
  Float t_floor_;
  std::uint32_t negative_[3];  ///< For each axis, the lanes that run down it.
  std::uint32_t along_[2];     ///< The lanes that run fastest along x, and along y.
  const Geometry& geometry_;
  const Tree& tree_;
  Owner owner_;
  Query& query_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
