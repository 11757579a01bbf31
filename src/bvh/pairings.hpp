#pragma once

#include "bvh/glide_poses.hpp"
#include "bvh/queries.hpp"
#include "bvh/walkers.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Tests of one ray against one primitive, which are collected until each lane of a register has one.
template <typename Kind, typename Poses = StillPoses>
class Pairings {
 public:
  static constexpr int capacity = register_lanes;

  /// Lanes without a pair compute too, which stray bits could slow down.
  GLINT_INLINE explicit Pairings(Poses poses = {}) : poses_(poses) {
#pragma GCC unroll 12
    for (float* row : fields_) Register(0.0F).store(row);
    for (float* row : {entries_, ids_, materials_}) Register(0.0F).store(row);
    std::ranges::fill(lanes_, 0U);
  }

  /// Pair i is the ray in `lane`, which enters a leaf of `size` records at `entry`, and the record at
  /// `fields`.
  GLINT_INLINE void set(int i, std::uint32_t lane, float entry, const float* fields, std::ptrdiff_t size) {
    lanes_[i] = lane;
    entries_[i] = entry;
    if constexpr (std::is_same_v<Kind, Curves>) {
      ids_[i] = fields[Curves::Field::id * size];
      return;
    }
    ids_[i] = fields[field::id * size];
    materials_[i] = fields[field::material * size];
    if constexpr (Poses::glides) {
      inner_ids_[i] = fields[glide_field::inner_id * size];
      const float* end = fields + glide_field::end<Kind> * size;
      constexpr int places = std::min(Kind::traits.fields, MeshShape::Field::normal + 1);
#pragma GCC unroll 12
      for (int place = 0; place < places; ++place)
        fields_[place][i] = mix_poses(fields[place * size], end[place * size], poses_.shares[lane]);
    } else {
#pragma GCC unroll 12
      for (int place = 0; place < Kind::traits.fields; ++place) fields_[place][i] = fields[place * size];
    }
  }

  /// Gives the query the crossings of the first `size` pairs.
  template <typename Query>
  GLINT_INLINE void test(int size, const Walkers& walkers, const Owner& owner, Query& query) const {
    const UInt from = UInt::load(lanes_);
    const auto pick = [&](const Float& all) GLINT_LAMBDA { return first_register(permute(all, from)); };
    const auto pick_each = [&](const LaneVec& all) GLINT_LAMBDA {
      return Vectors<capacity>{pick(all.x), pick(all.y), pick(all.z)};
    };
    const ShapeRay<lanes>& rays = walkers.ray;
    const ShapeRay<capacity> ray{pick_each(rays.origin),           pick_each(rays.direction),
                                 pick(rays.inverse_square_length), pick(rays.t_min),
                                 pick_each(rays.turned_origin),    pick_each(rays.shear)};
    const Register z_axis = pick(to_float(walkers.z_axis));
    Crossing<capacity> crossing;
    crossing.mask = first_lanes<capacity>(size);
    if constexpr (std::is_same_v<Kind, Curves>) {
      if (!cross_pieces(*owner.curves, ids_, size, ray, pick(query.t_max()), crossing)) return;
    } else if (!cross_shape(ShapeTag<Kind>(), ray,
                            Records{{ManyRecords<capacity>{fields_[0], capacity}},
                                    equal(z_axis, 0.0F),
                                    equal(z_axis, 1.0F)},
                            pick(query.t_max()), crossing)) {
      return;
    }
    crossing.t = max(crossing.t, Register::load(entries_));
    const Crossing<capacity> in_memory = crossing;
    for (const int i : EachLane(crossing.mask)) {
      const std::uint32_t id = reveal_integer(ids_[i]), material = reveal_integer(materials_[i]);
      if constexpr (Poses::glides) {
        query.add(lanes_[i], in_memory, i, Owner{id}, reveal_integer(inner_ids_[i]), material);
      } else {
        query.add(lanes_[i], in_memory, i, owner, id, material);
      }
    }
  }

 private:
  using Records =
      TurnedByLane<capacity,
                   std::conditional_t<Poses::glides && std::is_same_v<Kind, MeshShape>,
                                      WithNormal<capacity, ManyRecords<capacity>>, ManyRecords<capacity>>>;

  alignas(Register) float fields_[Kind::traits.fields][capacity];
  alignas(Register) float entries_[capacity], ids_[capacity], materials_[capacity];
  alignas(Register) std::uint32_t lanes_[lanes];
  float inner_ids_[capacity];  ///< Only of what glides.
  [[no_unique_address]] Poses poses_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
