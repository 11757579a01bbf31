#pragma once

#include "scene/light.hpp"
#include "shading/texture_table.hpp"

namespace glint {

struct EnvironmentRecord : Environment {
  FloatTransform to_local;
  std::vector<Mipmap> images;
  std::shared_ptr<const SkyModel> sky;    ///< Only for that type.
  std::vector<EnvironmentRecord> summed;  ///< Of its `parts`.
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "simd/lane_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Where unit directions lie in the square of Environment::Type::equal_area, with v upwards.
Point2 equal_area_coordinates(const LaneVec& direction);

/// What rays in these unit directions see if they hit nothing, but for the sun of a sky.
Rgb environment_radiance(const EnvironmentRecord& environment, const LaneVec& direction, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
