#pragma once

#include "materials/lobe.hpp"
#include "simd/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// As in part::Hair.
struct FibreKeys {
  Rgb dye, pigment;
  Float roughness, azimuthal_roughness, ior;
  float tilt;
};

/// Chiang et al., "A Practical and Controllable Hair and Fur Model for Production Path Tracing", 2016. Light
/// is reflected, or crosses the fibre once, twice or more often. Each of these four ways has a weight, a
/// spread along the fibre and one round it. The fibre runs along MaterialTerms::tangent, and the normal tells
/// how far from its middle the ray has met it.
struct Fibres {
  /// Whole strands, which have no horizon. The other lanes only reflect, in proportion to `ks`.
  Mask round;
  Rgb absorption;  ///< Over one radius.
  Float variance;  ///< Of the reflection, along the fibre.
  Float width;     ///< Of the logistic distribution round it.
  Float ior, tilt_sine, tilt_cosine;

  /// Returns the colour of a mass of such fibres.
  Rgb set(Mask where, const FibreKeys& keys);

  // As for a Lobe.
  Rgb evaluate(const LobeQuery& q) const;
  LaneVec sample(const LobeQuery& q, const Point2& random) const;
  Float density(const LobeQuery& q) const;
  /// The share of light that a whole strand scatters.
  Float albedo(const LobeQuery& q) const;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
