#pragma once

#include "scene/light.hpp"
#include "shading/texture_table.hpp"

namespace glint {

struct EnvironmentRecord : Environment {
  FloatTransform to_local;
  std::vector<Mipmap> images;
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "simd/lane_vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What rays in these unit directions see if they hit nothing.
Rgb environment_radiance(const EnvironmentRecord& environment, const LaneVec& direction, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
