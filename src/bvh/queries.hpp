#pragma once

#include "bvh/trace.hpp"
#include "bvh/tree.hpp"

// What traversal does with the crossings that it finds. No result depends on their order.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Turns the id and material of a leaf's record into those of a hit.
struct Owner {
  std::uint32_t instance_id = no_hit;
  std::uint32_t material = 0;
  std::uint32_t offset_mask = ~0U;
  const Curves* curves = nullptr;  ///< As in Tree.

  GLINT_INLINE std::uint32_t id_of(std::uint32_t id) const {
    return instance_id == no_hit ? id : instance_id;
  }
  GLINT_INLINE std::uint32_t material_of(std::uint32_t offset) const {
    return material + (offset & offset_mask);
  }
  GLINT_INLINE Holes::Primitive primitive(std::uint32_t id, std::uint32_t offset) const {
    return {id_of(id), id, material_of(offset)};
  }
};

/// Keeps each ray's nearest crossing.
class NearestQuery {
 public:
  static constexpr bool ordered = true;

  GLINT_INLINE NearestQuery(Hits& hits, Skipped skipped)
      : hits_(hits), skipped_(skipped), skips_(skipped.passed != nullptr || skipped.holes != nullptr) {}
  GLINT_INLINE const Float& t_max() const { return hits_.t; }

  GLINT_INLINE void add(const Crossing<lanes>& crossing, const Owner& owner, std::uint32_t inner_id,
                        std::uint32_t material) {
    const UInt id = owner.id_of(inner_id);
    const Mask earlier = (id < hits_.id) | (equal(id, hits_.id) & (inner_id < hits_.inner_id));
    Mask better = crossing.mask & ((crossing.t < hits_.t) | earlier);
    if (skips_) [[unlikely]]
      better = mask_of(not_skipped(owner.primitive(inner_id, material), crossing.t,
                                   {crossing.detail[0], crossing.detail[1]}, bits(better)));
    hits_.t = select(better, crossing.t, hits_.t);
    hits_.id = choose(better, id, hits_.id);
    hits_.inner_id = choose(better, inner_id, hits_.inner_id);
    hits_.material = choose(better, owner.material_of(material), hits_.material);
    hits_.normal = select(better, crossing.normal, hits_.normal);
    hits_.detail[0] = select(better, crossing.detail[0], hits_.detail[0]);
    hits_.detail[1] = select(better, crossing.detail[1], hits_.detail[1]);
    hits_.slack = select(better, crossing.slack, hits_.slack);
  }

  /// Lane `from` of the crossing belongs to ray `lane`.
  template <int N>
  GLINT_INLINE void add(int lane, const Crossing<N>& crossing, int from, const Owner& owner,
                        std::uint32_t inner_id, std::uint32_t material) {
    const std::uint32_t id = owner.id_of(inner_id);
    const float t = crossing.t[from];
    if (t > hits_.t[lane]) return;
    if (t == hits_.t[lane] &&
        (id > hits_.id[lane] || (id == hits_.id[lane] && inner_id > hits_.inner_id[lane])))
      return;
    if (skips_ && not_skipped(owner.primitive(inner_id, material), t,
                              {crossing.detail[0][from], crossing.detail[1][from]}, 1U << lane) == 0)
        [[unlikely]]
      return;
    hits_.t.set(lane, t);
    hits_.id.set(lane, id);
    hits_.inner_id.set(lane, inner_id);
    hits_.material.set(lane, owner.material_of(material));
    hits_.normal.set(lane, crossing.normal[from]);
    hits_.detail[0].set(lane, crossing.detail[0][from]);
    hits_.detail[1].set(lane, crossing.detail[1][from]);
    hits_.slack.set(lane, crossing.slack[from]);
  }

  /// Brings hits within the instance back to render space. It is an InstancePlace or a GlidingPlace.
  GLINT_INLINE void leave(const auto& instance, std::uint32_t id, Mask entered) {
    const Mask hit = entered & equal(hits_.id, id);
    if (none(hit)) return;
    hits_.normal = select(hit, transform_vector(instance.normal_map, hits_.normal), hits_.normal);
    hits_.slack = select(hit, 2 * instance.radius, hits_.slack);
    if ((instance.material & material_flag::curved) != 0)
      hits_.detail[0] = select(hit, hits_.detail[0] * instance.inverse_scale, hits_.detail[0]);
  }

 private:
  HWY_NOINLINE std::uint32_t not_skipped(const Holes::Primitive& primitive, Float t, const Float (&detail)[2],
                                         std::uint32_t crossing) const {
    if (skipped_.passed != nullptr) crossing &= bits(follows_passed(primitive, t));
    if (crossing == 0 || skipped_.holes == nullptr || !skipped_.holes->may_be_in(primitive.material))
      return crossing;
    return skipped_.holes->cover(primitive, detail, crossing).there;
  }

  GLINT_INLINE Mask follows_passed(const Holes::Primitive& primitive, Float t) const {
    const auto [id, inner_id, material] = primitive;
    const PassedHits& passed = *skipped_.passed;
    const Mask higher = (passed.id < id) | (equal(passed.id, id) & (passed.inner_id < inner_id));
    const Mask again = equal(passed.material, material) & (t <= passed.t * (1 + same_crossing));
    return except((t > passed.t) | (equal(t, passed.t) & higher), again);
  }

  Hits& hits_;
  Skipped skipped_;
  bool skips_;
};

/// Ends a ray at its first opaque crossing, by making its t_max negative, and counts the others.
class BlockerQuery {
 public:
  static constexpr bool ordered = false;

  GLINT_INLINE BlockerQuery(const std::uint32_t* tints, const Holes* holes, Float t_max, Blockers& blockers)
      : t_max_(t_max), tints_(tints), holes_(holes), blockers_(blockers) {}
  GLINT_INLINE const Float& t_max() const { return t_max_; }

  GLINT_INLINE void add(const Crossing<lanes>& crossing, const Owner& owner, std::uint32_t inner_id,
                        std::uint32_t material) {
    const std::uint32_t tint = tint_of(owner, material);
    if (tint == 0) {
      t_max_ = select(crossing.mask, -1.0F, t_max_);
      return;
    }
    if (tint == holed_tint && holes_ != nullptr) [[unlikely]]
      return add_holed(owner.primitive(inner_id, material), {crossing.detail[0], crossing.detail[1]},
                       bits(crossing.mask));
    blockers_.crossings =
        blockers_.crossings + choose(crossing.mask, choose(crossing.t_again <= t_max_, 2U, 1U), 0U);
    blockers_.tints =
        blockers_.tints | choose(crossing.mask, choose(crossing.uncounted, varying_tint, tint), 0U);
  }

  template <int N>
  GLINT_INLINE void add(int lane, const Crossing<N>& crossing, int from, const Owner& owner,
                        std::uint32_t inner_id, std::uint32_t material) {
    const std::uint32_t tint = tint_of(owner, material);
    if (tint == 0) return t_max_.set(lane, -1);
    if (tint == holed_tint && holes_ != nullptr) [[unlikely]]
      return add_holed(owner.primitive(inner_id, material),
                       {crossing.detail[0][from], crossing.detail[1][from]}, 1U << lane);
    blockers_.crossings.set(lane,
                            blockers_.crossings[lane] + (crossing.t_again[from] <= t_max_[lane] ? 2 : 1));
    blockers_.tints.set(
        lane, blockers_.tints[lane] | ((bits(crossing.uncounted) >> from & 1) != 0 ? varying_tint : tint));
  }

  GLINT_INLINE void leave(const auto& /*instance*/, std::uint32_t /*id*/, Mask /*entered*/) {}

 private:
  GLINT_INLINE std::uint32_t tint_of(const Owner& owner, std::uint32_t material) const {
    return tints_[owner.material_of(material) & material_flag::index];
  }

  HWY_NOINLINE void add_holed(const Holes::Primitive& primitive, const Float (&detail)[2],
                              std::uint32_t crossing) {
    const Holes::Cover cover = holes_->cover(primitive, detail, crossing);
    t_max_ = select(mask_of(cover.opaque), -1.0F, t_max_);
    blockers_.crossings = blockers_.crossings + choose(mask_of(cover.there), 1U, 0U);
    blockers_.tints = blockers_.tints | choose(mask_of(cover.there), varying_tint, 0U);
  }

  Float t_max_;
  const std::uint32_t* tints_;
  const Holes* holes_;
  Blockers& blockers_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
