#include "integrators/guiding/opening_aim.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// As Opening::view_from.
GLINT_INLINE Float view_of(const Opening& opening, const LaneVec& point, const LaneVec& facing) {
  const LaneVec to_center = LaneVec(opening.center) - point;
  const Float rise = dot(to_center, facing), spread = abs(dot(LaneVec(opening.half_edges[0]), facing)) +
                                                      abs(dot(LaneVec(opening.half_edges[1]), facing));
  const Float mean_rise =
      select(rise >= spread, rise, square(max(rise + spread, 0.0F)) / max(4.0F * spread, tiny));
  return opening.area * max(dot(to_center, LaneVec(opening.normal)), 0.0F) * mean_rise /
         square(dot(to_center, to_center) + opening.area / 4);
}

/// 0 at the opening's centre, and 1 at its rim.
GLINT_INLINE Float share_to_rim(const Opening& opening, const LaneVec& offset) {
  return max(abs(dot(offset, LaneVec(opening.duals[0]))), abs(dot(offset, LaneVec(opening.duals[1]))));
}

}  // namespace

Mask OpeningAim::look(const SkyGuide& guide, const LaneVec& point, const LaneVec& facing, UInt region,
                      Mask active) {
  openings_ = guide.openings;
  point_ = &point;
  for (int lane = 0; lane < lanes; ++lane) {
    const float* brightness = guide.brightness_from(region[lane]);
    for (std::size_t i = 0; i < openings_.size(); ++i) weights_[i].set(lane, brightness[i]);
  }
  total_ = 0.0F;
  for (std::size_t i = 0; i < openings_.size(); ++i) {
    weights_[i] *= view_of(openings_[i], point, facing);
    total_ += weights_[i];
  }
  return active & (total_ > 1e-20F);
}

Float OpeningAim::nearness() const {
  Float nearest = 1.0F;
  for (const Opening& opening : openings_) {
    const LaneVec offset = *point_ - LaneVec(opening.center);
    nearest = min(nearest, max(dot(offset, LaneVec(opening.normal / (-0.2F * std::sqrt(opening.area)))),
                               2.0F * share_to_rim(opening, offset) - 2.5F));
  }
  return saturate(1.0F - nearest);
}

LaneVec OpeningAim::direction(const Point2& random) const {
  const Float wanted = random.u * total_;
  Float before = 0.0F, within = 0.0F, weight = 1.0F;
  UInt chosen = 0U;
  for (std::uint32_t i = 0; i < openings_.size(); ++i) {
    const Mask reached = (wanted >= before) & (weights_[i] > 0.0F);
    chosen = choose(reached, i, chosen);
    within = select(reached, wanted - before, within);
    weight = select(reached, weights_[i], weight);
    before += weights_[i];
  }
  // Clear of the rim, so that density() finds the opening again.
  const Float across = (saturate(within / weight) - 0.5F) * 1.9999F,
              along = (saturate(random.v) - 0.5F) * 1.9999F;
  LaneVec target = zero();
  for (Mask left = ~no_lanes(); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, chosen, index);
    const Opening& opening = openings_[index];
    target = select(group,
                    LaneVec(opening.center) + LaneVec(opening.half_edges[0]) * across +
                        LaneVec(opening.half_edges[1]) * along,
                    target);
  }
  return normalized(target - *point_);
}

Float OpeningAim::density(const LaneVec& direction) const {
  Float sum = 0.0F;
  for (std::size_t i = 0; i < openings_.size(); ++i) {
    const Opening& opening = openings_[i];
    const LaneVec to_center = LaneVec(opening.center) - *point_;
    const Float cosine = dot(direction, LaneVec(opening.normal));
    const Float per_cosine = 1.0F / max(cosine, 1e-6F);
    const Float t = dot(to_center, LaneVec(opening.normal)) * per_cosine;
    const Mask through = (cosine > 1e-6F) & (share_to_rim(opening, direction * t - to_center) <= 1.0F);
    sum += select(through, weights_[i] * t * t * per_cosine * (1 / opening.area), 0.0F);
  }
  return sum / max(total_, tiny);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
