#pragma once

#include "bvh/child_order.hpp"
#include "bvh/glides.hpp"
#include "bvh/queries.hpp"
#include "bvh/walkers.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Walks the gliding layer of a geometry with one packet, by the rules of Traversal. All its rays have the
/// same time, so each node and leaf is mixed once for them all.
template <typename Query, typename InstanceWalker>
class GlideWalk {
 public:
  /// It calls instances.enter_instance(tree, place, id, rays, entries).
  GLINT_INLINE GlideWalk(const Geometry& geometry, const Walkers& walkers, Query& query,
                         InstanceWalker& instances)
      : geometry_(geometry),
        walkers_(walkers),
        query_(query),
        instances_(instances),
        down_{walkers.near_scale.x < 0.0F, walkers.near_scale.y < 0.0F, walkers.near_scale.z < 0.0F} {}

  HWY_NOINLINE void run(std::uint32_t rays) {
    signs_ = walkers_.signs[first(rays)];
    share_octant_ = (rays & ~bits(equal(walkers_.signs, signs_))) == 0;
    if (share_octant_) enclosing_ = enclosing_slabs(walkers_.slabs(), mask_of(rays), octants[signs_]);
    farthest_ = largest(select(mask_of(rays), query_.t_max(), -1.0F));
    walk(geometry_.glides->root, rays);
  }

 private:
  /// Up to this many rays are each tested against a whole node or leaf at once, to spare the packet's tests.
  static constexpr int few_rays = wide / 4 * 3;

  GLINT_INLINE std::uint32_t slots_to_test(const Node& node, std::uint32_t rays) const {
    float unused[node_width];
    if (count(rays) > few_rays) {
      return share_octant_ ? entered_children(node, enclosing_, octants[signs_], farthest_, unused)
                           : (1U << node_width) - 1;
    }
    std::uint32_t slots = 0;
    for (const int lane : EachLane(rays)) {
      const LoneWalker lone(walkers_, lane);
      slots |= entered_children(node, lone.slabs(), lone.octant(), query_.t_max()[lane], unused);
    }
    return slots;
  }

  template <typename Kind>
  GLINT_INLINE std::uint32_t primitives_to_test(Child leaf, const float* records, std::uint32_t rays) const {
    if (count(rays) > few_rays) return leaf.primitives();
    std::uint32_t near = 0;
    for (const int lane : EachLane(rays)) {
      const ShapeRay<wide> ray = LoneWalker(walkers_, lane).ray();
      for (int i = 0; i < leaf.size(); i += wide)
        near |= bits(may_cross(ShapeTag<Kind>(), ray, ManyRecords<wide>{records + i, leaf.size()})) << i;
    }
    return near & leaf.primitives();
  }

  HWY_NOINLINE void walk(Child parent, std::uint32_t rays) {
    const auto& node = reinterpret_cast<const GlidingNode&>(parent.node());
    Node now;
    mix_poses(node.start.bounds[0], node.end_bounds[0], 6 * node_width, now.bounds[0]);
    const std::uint32_t slots = slots_to_test(now, rays);
    for (const int slot : EachLane(slots)) prefetch<sizeof(GlidingNode)>(node.start.children[slot]);
    for (Visits visits = Visits::of(parent, Query::ordered ? signs_ : signs_ ^ 7, slots); !visits.done();) {
      const int slot = visits.take();
      const Slabs<lanes> slabs = walkers_.slabs();
      const float* box = &now.bounds[0][slot];
      Float entry;
      const std::uint32_t entering =
          rays &
          bits(share_octant_ ? slabs.enters(OneRecord<>{box, 1}, octants[signs_], query_.t_max(), entry)
                             : slabs.any_enter(OneRecord<>{box, node_width}, down_, query_.t_max(), entry));
      if (entering == 0) continue;
      const Child child = node.start.children[slot];
      child.is_leaf() ? test_leaf(child, entering, entry) : walk(child, entering);
    }
  }

  /// Each step is monotonic, so a box stays within its parent's. It may go on to the end of a vector.
  GLINT_INLINE void mix_poses(const float* start, const float* end, int size, float* now) const {
    const float share = geometry_.glide_share;
    for (int i = 0; i < size; i += wide)
      (Wide::load(start + i) * (1 - share) + Wide::load(end + i) * share).store(now + i);
  }

  /// One primitive of a leaf.
  struct Record {
    float* now;
    const float* stored;
    std::ptrdiff_t stride;

    GLINT_INLINE Vec3f vector(int place) const {
      return {now[place * stride], now[(place + 1) * stride], now[(place + 2) * stride]};
    }
    GLINT_INLINE std::uint32_t word(int place) const { return reveal_integer(stored[place * stride]); }
  };

  HWY_NOINLINE void test_leaf(Child leaf, std::uint32_t rays, const Float& entry) {
    const std::ptrdiff_t size = leaf.size();
    alignas(64) float now[field::id * max_leaf_size];
    const auto mix_places = [&](int places) GLINT_LAMBDA {
      // A lone ray reads whole vectors.
      mix_poses(leaf.records(), leaf.records() + glide_field::end * size,
                std::min(places * leaf.size() + wide - 1, field::id * leaf.size()), now);
    };
    const auto record = [&](int i) GLINT_LAMBDA { return Record{now + i, leaf.records() + i, size}; };
    if (leaf.kind() == instance_kind) {
      mix_places(field::id);
      for (int i = 0; i < size; ++i) enter_instance(record(i), rays, entry);
    } else if (leaf.kind() == triangle_kind) {
      mix_places(MeshShape::Field::normal + 1);
      const Mask along_x = equal(walkers_.z_axis, 0U), along_y = equal(walkers_.z_axis, 1U);
      for (const int i : EachLane(primitives_to_test<MeshShape>(leaf, now, rays))) {
        set_normal(record(i));
        test<MeshShape>(TurnedByLane<lanes, OneRecord<>>{{now + i, size}, along_x, along_y}, record(i), rays,
                        entry);
      }
    } else {
      mix_places(Sphere::traits.fields);
      for (const int i : EachLane(primitives_to_test<Sphere>(leaf, now, rays)))
        test<Sphere>(OneRecord<>{now + i, size}, record(i), rays, entry);
    }
  }

  GLINT_INLINE static void set_normal(const Record& record) {
    constexpr int corners = MeshShape::Field::corners, place = MeshShape::Field::normal;
    const Vec3f a = record.vector(corners);
    const Vec3f area = cross(record.vector(corners + 3) - a, record.vector(corners + 6) - a);
    // The square of a small triangle's area would underflow.
    const Vec3f normal = normalized(area / max_component(abs(area))) * record.vector(place).x;
    for (int axis = 0; axis < 3; ++axis) record.now[(place + axis) * record.stride] = normal[axis];
  }

  template <typename Kind>
  GLINT_INLINE void test(const auto& fields, const Record& record, std::uint32_t rays, const Float& entry) {
    Crossing<lanes> crossing;
    crossing.mask = mask_of(rays);
    if (!cross_shape(ShapeTag<Kind>(), walkers_.ray, fields, query_.t_max(), crossing)) return;
    crossing.t = max(crossing.t, entry);
    query_.add(crossing, Owner{record.word(field::id)}, record.word(glide_field::inner_id),
               record.word(field::material));
  }

  HWY_NOINLINE void enter_instance(const Record& record, std::uint32_t rays, const Float& entry) {
    const Instance& instance = geometry_.layers.back()->instances[record.word(field::material)];
    InstancePlace place = instance;
    place.center = record.vector(9);
    const Vec3f x = record.vector(0) * place.inverse_scale, y = record.vector(3) * place.inverse_scale,
                z = record.vector(6) * place.inverse_scale;
    const float volume = dot(x, cross(y, z));
    if (!(std::abs(volume) > tiny)) return;
    const std::array<Vec3f, 3> rows{cross(y, z) / volume, cross(z, x) / volume, cross(x, y) / volume};
    for (int axis = 0; axis < 3; ++axis) {
      place.to_local.rows[axis] = rows[axis] * place.inverse_scale;
      place.normal_map.rows[axis] = {rows[0][axis], rows[1][axis], rows[2][axis]};
    }
    instances_.enter_instance(instance.prototype->tree, place, record.word(field::id), rays, entry);
  }

  const Geometry& geometry_;
  const Walkers& walkers_;
  Query& query_;
  InstanceWalker& instances_;
  Mask down_[3];
  std::uint32_t signs_ = 0;  ///< Of the first ray.
  bool share_octant_ = false;
  Slabs<wide> enclosing_;  ///< Only if they do.
  float farthest_ = 0;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
