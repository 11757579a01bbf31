#pragma once

#include "prepare/sky_guide.hpp"
#include "simd/lane_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Picks one of a room's openings by the light that it is expected to give, and a place on it.
class OpeningAim {
 public:
  /// The guide and the point must outlive it. The other functions are only for the lanes that it returns,
  /// which are those of `active` that have an opening in view.
  Mask look(const SkyGuide& guide, const LaneVec& point, const LaneVec& facing, UInt region, Mask active);

  /// 1 within an opening, and 0 from where it no longer fills the view.
  Float nearness() const;
  LaneVec direction(const Point2& random) const;
  /// By solid angle.
  Float density(const LaneVec& direction) const;

 private:
  std::span<const Opening> openings_;
  const LaneVec* point_ = nullptr;
  Float weights_[most_openings], total_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
