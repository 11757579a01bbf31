#pragma once

#include <vector>

namespace glint {

/// A luminaire's measured intensity by direction, as an IES file has it. Angles are in degrees.
struct Photometry {
  /// In the axes of Light::to_pattern. The numbers are those of LM-63.
  enum class Type {
    c = 1,  ///< Vertical angles are from +z. Horizontal ones turn about that, from +x towards +y.
    b = 2,  ///< Vertical angles turn about x, from +z towards +y. Horizontal ones lean from there to +x.
    a = 3,  ///< Horizontal angles turn about y, from +z towards +x. Vertical ones lean from there to +y.
  };

  Type type = Type::c;
  /// Neither is empty, or ever falls. Their ends tell the symmetry. Type C's horizontal ones span 0, 90, 180
  /// or at least 360.
  std::vector<float> vertical, horizontal;
  std::vector<float> shares;  ///< Of `peak`, for each horizontal angle in turn.
  double peak = 1;            ///< In candelas.
  double reach = 180;         ///< From +z. Beyond it there is no light.

  /// Interpolates linearly in both angles. It is 0 where nothing was measured.
  float share_at(float vertical_angle, float horizontal_angle) const;
};

}  // namespace glint
