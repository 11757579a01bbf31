#pragma once

#include "prepare/light_field.hpp"
#include "simd/lane_math.hpp"

// A LightField, as lanes read it.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The LightField::Region of each lane.
struct LearntRegions {
  UInt index = 0U;
  Float bounce_share = 0.0F, lamp_chance = 1.0F, promise = 0.0F, total = 0.0F;
  Float spot_shares[most_hot_spots];  ///< Only for the spots that there are.
  Float all_spots = 0.0F;             ///< Their sum.

  GLINT_INLINE LearntRegions() = default;

  void find(const LightField& field, const LaneVec& point, const LaneVec& facing, Mask active);
};

/// As in SurveyStep.
UInt side_of_normal(const LaneVec& normal);
UInt bin_of_direction(const LaneVec& direction);

/// A unit direction by each lane's entry of `tables`, and the density by solid angle of getting one.
LaneVec learnt_direction(const Buffer<DirectionTable>& tables, UInt region, const Point2& random,
                         Mask active);
Float learnt_density(const Buffer<DirectionTable>& tables, UInt region, const LaneVec& direction,
                     Mask active);

/// The same for the hot spots, as seen from `point`. The density is that of their shares together.
LaneVec hot_direction(std::span<const HotSpot> spots, const LearntRegions& regions, const LaneVec& point,
                      const Point2& random);
Float hot_density(std::span<const HotSpot> spots, const LearntRegions& regions, const LaneVec& point,
                  const LaneVec& direction);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
