#pragma once

#include "bvh/strays.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// An InstancePlace for each lane.
struct GlidingPlace {
  struct Map {
    LaneVec rows[3];
  };

  Map normal_map;
  float radius, inverse_scale;
  std::uint32_t material;
};

GLINT_INLINE LaneVec transform_vector(const GlidingPlace::Map& map, const LaneVec& v) {
  return {dot(map.rows[0], v), dot(map.rows[1], v), dot(map.rows[2], v)};
}

/// Walks the gliding layer of a geometry with one packet, by the rules of Traversal. Each ray meets it at its
/// own time.
template <typename Query, typename InstanceWalker>
class GlideWalk {
 public:
  /// It calls instances.enter_prototype(tree, owner, origin, direction, rays, entries).
  GLINT_INLINE GlideWalk(const Geometry& geometry, const Walkers& walkers, Query& query,
                         InstanceWalker& instances)
      : shares_(glide_shares(geometry)),
        geometry_(geometry),
        walkers_(walkers),
        query_(query),
        instances_(instances),
        down_{walkers.near_scale.x < 0.0F, walkers.near_scale.y < 0.0F, walkers.near_scale.z < 0.0F},
        strays_(walkers, query.t_max(), {shares_}) {}

  GLINT_INLINE void run(std::uint32_t rays) {
    const Child root = geometry_.glides->root;
    // Blur mixes the rays from near and far things, and one bound around both would rule out few boxes.
    std::uint32_t untried = rays;
    for (int tries = 0; tries < 2 && count(untried) > mixed_rays; ++tries) {
      signs_ = walkers_.signs[first(untried)];
      const std::uint32_t group = untried & bits(goes_with(first(untried)));
      untried &= ~group;
      if (count(group) <= mixed_rays) continue;
      rays &= ~group;
      enclose(mask_of(group));
      walk<true>(root, group);
    }
    if (count(rays) > mixed_rays) {
      walk<false>(root, rays);
    } else {
      strays_.add(root, rays, walkers_.t_floor);
    }
    if (!strays_.empty()) strays_.finish(*this);
  }

 private:
  using OwnStrays = Strays<Query::ordered, GlidingPoses>;
  friend OwnStrays;
  using Record = GlidingRecord<lanes, OneRecord<>>;

  /// The rays of its octant that start near that one. What the camera sees has a size of about 1.
  GLINT_INLINE Mask goes_with(int lane) const {
    const LaneVec& origin = walkers_.ray.origin;
    return equal(walkers_.signs, walkers_.signs[lane]) &
           (max_component(abs(origin - LaneVec(origin[lane]))) < 0.02F);
  }

  GLINT_INLINE void enclose(Mask rays) {
    enclosing_ = enclosing_slabs(walkers_.slabs(), rays, octants[signs_]);
    farthest_ = largest(select(rays, query_.t_max(), -1.0F));
    earliest_ = -largest(select(rays, -shares_, -1.0F));
    latest_ = largest(select(rays, shares_, 0.0F));
  }

  /// The children that any of the rays may enter.
  GLINT_INLINE std::uint32_t slots_to_test(const Node& node) const {
    // Rounding may take a box a little beyond where it is at the first and the last time.
    const float margin = 0x1p-21F * geometry_.glides->reach;
    Node swept;
#pragma GCC unroll 6
    for (int row = 0; row < 6; ++row) {
      for (int i = 0; i < node_width; i += wide) {
        const float* bounds = &node.bounds[row][i];
        const Wide start = Wide::load(bounds), end = Wide::load(bounds + GlidingNode::to_end);
        const Wide early = mix_poses<Wide>(start, end, earliest_),
                   late = mix_poses<Wide>(start, end, latest_);
        (row % 2 == 0 ? min(early, late) - margin : max(early, late) + margin).store(&swept.bounds[row][i]);
      }
    }
    float unused[node_width];
    return entered_children(boxes_of(swept), enclosing_, octants[signs_], farthest_, unused);
  }

  /// `Enclosed` rays share an octant.
  template <bool Enclosed>
  HWY_NOINLINE void walk(Child parent, std::uint32_t rays) {
    const Node& node = parent.node();
    for (Visits visits = Visits::of(parent, Query::ordered ? signs_ : signs_ ^ 7,
                                    Enclosed ? slots_to_test(node) : (1U << node_width) - 1);
         !visits.done();) {
      const int slot = visits.take();
      const Slabs<lanes> slabs = walkers_.slabs();
      const auto box = [&](int stride) GLINT_LAMBDA {
        return Record{{&node.bounds[0][slot], stride}, GlidingNode::to_end, shares_};
      };
      Float entry;
      const std::uint32_t entering =
          rays & bits(Enclosed ? slabs.enters(box(1), octants[signs_], query_.t_max(), entry)
                               : slabs.any_enter(box(node_width), down_, query_.t_max(), entry));
      const Child child = node.children[slot];
      if (count(entering) <= (child.is_leaf() ? child.size() * OwnStrays::most_added / max_leaf_size
                              : Enclosed      ? lone_rays
                                              : mixed_rays)) {
        strays_.add(child, entering, entry);
        if (strays_.full()) strays_.finish(*this);
      } else if (child.is_leaf()) {
        test_leaf(child, entering, entry);
      } else {
        walk<Enclosed>(child, entering);
      }
    }
  }

  template <typename Kind>
  GLINT_INLINE Record record_of(Child leaf, int i) const {
    return {{leaf.records() + i, leaf.size()}, glide_field::end<Kind> * leaf.size(), shares_};
  }
  GLINT_INLINE static std::uint32_t word(Child leaf, int i, int place) {
    return reveal_integer(leaf.records()[place * leaf.size() + i]);
  }

  HWY_NOINLINE void test_leaf(Child leaf, std::uint32_t rays, const Float& entry) {
    if (leaf.kind() == instance_kind) return enter_instances(leaf, rays, entry);
    const auto test = [&](auto shape, const auto& record, int i) GLINT_LAMBDA {
      Crossing<lanes> crossing;
      crossing.mask = mask_of(rays);
      if (!cross_shape(shape, walkers_.ray, record, query_.t_max(), crossing)) return;
      crossing.t = max(crossing.t, entry);
      query_.add(crossing, Owner{word(leaf, i, field::id)}, word(leaf, i, glide_field::inner_id),
                 word(leaf, i, field::material));
    };
    if (leaf.kind() == triangle_kind) {
      using Triangle = TurnedByLane<lanes, WithNormal<lanes, Record>>;
      const Mask along_x = equal(walkers_.z_axis, 0U), along_y = equal(walkers_.z_axis, 1U);
      for (int i = 0; i < leaf.size(); ++i)
        test(ShapeTag<MeshShape>(), Triangle{{record_of<MeshShape>(leaf, i)}, along_x, along_y}, i);
    } else {
      for (int i = 0; i < leaf.size(); ++i) test(ShapeTag<Sphere>(), record_of<Sphere>(leaf, i), i);
    }
  }

  GLINT_INLINE void test_pairs(const auto& pairs, int size) { pairs.test(size, walkers_, Owner{}, query_); }

  HWY_NOINLINE void enter_instances(Child leaf, std::uint32_t rays, const Float& entry) {
    for (int i = 0; i < leaf.size(); ++i) {
      const Instance& instance = geometry_.layers.back()->instances[word(leaf, i, field::material)];
      const Record record = record_of<Instance>(leaf, i);
      const auto column = [&](int axis) GLINT_LAMBDA {
        return vector_at<lanes>(record, 3 * axis) * instance.inverse_scale;
      };
      const LaneVec x = column(0), y = column(1), z = column(2);
      const Float volume = dot(x, cross(y, z));
      const Mask solid = mask_of(rays) & (abs(volume) > tiny);
      const Float inverse = 1.0F / select(solid, volume, 1.0F);
      const GlidingPlace::Map back{{cross(y, z) * inverse, cross(z, x) * inverse, cross(x, y) * inverse}};
      const auto to_local = [&](const LaneVec& v)
                                GLINT_LAMBDA { return transform_vector(back, v) * instance.inverse_scale; };
      const Tree& tree = instance.prototype->tree;
      const std::uint32_t id = word(leaf, i, field::id);
      instances_.enter_prototype(tree, {id, instance.material, instance.offset_mask, tree.curves},
                                 to_local(walkers_.ray.origin - vector_at<lanes>(record, 9)),
                                 to_local(walkers_.ray.direction), bits(solid), entry);
      const auto& [a, b, c] = back.rows;
      query_.leave(GlidingPlace{{{{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}}},
                                instance.radius,
                                instance.inverse_scale,
                                instance.material},
                   id, solid);
    }
  }

  Float shares_;
  const Geometry& geometry_;
  const Walkers& walkers_;
  Query& query_;
  InstanceWalker& instances_;
  Mask down_[3];
  std::uint32_t signs_ = 0;  ///< Of one of the rays.
  // Of the rays that are enclosed:
  Slabs<wide> enclosing_;
  float farthest_ = 0, earliest_ = 0, latest_ = 0;
  OwnStrays strays_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
