#pragma once

#include <array>
#include <memory>
#include <string>

#include "base/transform.hpp"

namespace glint {

struct Bitmap;

struct Light {
  enum class Type { directional, point, spot, area, sphere };
  static constexpr auto type_names =
      std::to_array<std::string_view>({"directional", "point", "spot", "area", "sphere"});

  Type type = Type::point;
  std::string name;
  /// For `area` and `sphere` it is radiance, like a material's `ke`: the light falls off by its geometry.
  Color color = Color::all(1);

  Vec3 position;             ///< Point, spot, the centre of a sphere, the corner of an area.
  Vec3 direction{0, -1, 0};  ///< The way the light travels; unit length. Directional and spot.
  Vec3 attenuation{1, 0, 0};
  double range = 0;  ///< Above 0, point and spot are also dimmed by 1 - (distance / range)^4.

  double exponent = 0;        ///< Spot.
  double cutoff = 90;         ///< Spot: the half-angle in degrees.
  double softness = 0;        ///< Spot: the light fades over this many degrees inside the cutoff.
  bool squared_ramp = false;  ///< Spot: it fades as in glTF, and not by a smooth step.

  double angle = 0;           ///< Directional: the sun's angular diameter in degrees, below 180.
  std::array<Vec3, 2> edges;  ///< Area: it shines to the side of their cross product.
  double radius = 1;          ///< Sphere.

  int samples = 4;       ///< Shadow rays a hit, for a light that has a size.
  bool visible = false;  ///< Area and sphere: whether the camera and mirrors see it.

  std::string name_in_errors() const { return name.empty() ? "a light" : name; }
};

/// In the order of Environment::bitmaps.
inline constexpr std::array<std::string_view, 6> cube_face_names{"right",  "left",  "top",
                                                                 "bottom", "front", "back"};

/// What a ray sees when it hits nothing.
struct Environment {
  enum class Type { color, gradient, equirectangular, cube };

  Type type = Type::color;
  Color color;
  Color zenith, horizon, ground;  ///< Gradient.
  /// Equirectangular: the first, with -z at its centre and +y at its top. Cube: equal squares for right
  /// (+x), left (-x), top (+y), bottom (-y), front (-z) and back (+z), in the usual skybox orientation.
  std::array<std::shared_ptr<const Bitmap>, 6> bitmaps;
  Transform rotation;  ///< From the environment's space to the world's.
  float strength = 1;
};

}  // namespace glint
