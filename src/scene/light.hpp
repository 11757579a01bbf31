#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/transform.hpp"

namespace glint {

struct Bitmap;
struct Photometry;
struct SkyModel;

/// A texture that a point or a spot shines through.
struct LightImage {
  enum class Shape {
    slide,            ///< Flat, as in a projector.
    equirectangular,  ///< All round, with the light's direction at its centre.
    equal_area,       ///< The same, as the square of Environment::Type::equal_area.
  };

  int texture = 0;  ///< Among the scene's. It is looked up by u and v, which span the unit square.
  Shape shape = Shape::slide;
  double half_width = 1, half_height = 1;  ///< Of a slide at a distance of 1. Beyond it there is no light.
  bool even = false;  ///< Whether a slide's light is divided by cos^3, to light a wall that faces it evenly.
};

struct Light {
  /// Only the stage makes a `sky`: it is all of a daylight sky but the sun, for Whitted's shadow rays.
  enum class Type { directional, point, spot, area, sphere, sky };
  static constexpr auto type_names =
      std::to_array<std::string_view>({"directional", "point", "spot", "area", "sphere", "sky"});
  /// How a spot fades, where t runs from 0 at the cutoff to 1, in step with the cosine.
  enum class Ramp {
    smooth,   ///< 3 t^2 - 2 t^3, as in pbrt-v4.
    squared,  ///< t^2, as in glTF.
    quartic,  ///< t^4, as in pbrt-v3.
    linear,   ///< In step with the angle instead, as in Mitsuba.
  };

  Type type = Type::point;
  std::string name;
  /// For `area` and `sphere` it is radiance, like a material's `ke`: the light falls off by its geometry.
  Color color = Color::all(1);

  Vec3 position;             ///< Point, spot, the centre of a sphere, the corner of an area.
  Vec3 direction{0, -1, 0};  ///< The way the light travels; unit length. Directional, spot and patterns.
  Vec3 attenuation{1, 0, 0};
  double range = 0;  ///< Above 0, point and spot are also dimmed by 1 - (distance / range)^4.

  double exponent = 0;  ///< Spot.
  double cutoff = 90;   ///< Spot: the half-angle in degrees.
  double softness = 0;  ///< Spot: the light fades over this many degrees inside the cutoff.
  Ramp ramp = Ramp::smooth;

  // The patterns of a point or a spot, which multiply its colour.
  std::shared_ptr<const Photometry> photometry;  ///< Its nadir, or the axis of its beam, is `direction`.
  std::optional<LightImage> image;
  Vec3 up{0, 1, 0};       ///< Towards their top. Any length, and any angle to `direction`.
  bool mirrored = false;  ///< Whether their right is up x direction, and not direction x up.

  double angle = 0;           ///< Directional: the sun's angular diameter in degrees, below 180.
  std::array<Vec3, 2> edges;  ///< Area: it shines to the side of their cross product.
  double radius = 1;          ///< Sphere.

  int samples = 4;       ///< Shadow rays a hit, for a light that has a size.
  bool visible = false;  ///< Area and sphere: whether the camera and mirrors see it.

  std::shared_ptr<const SkyModel> sky;  ///< Of the sky that it stands for, or whose sun it is.

  std::string name_in_errors() const { return name.empty() ? "a light" : name; }
  bool is_distant() const { return type == Type::directional || type == Type::sky; }
  /// Sets `direction`, `up` and `mirrored` from where the patterns' right, top and centre lie.
  void orient(const Vec3& right, const Vec3& top, const Vec3& forward);
  /// From the world to the unit axes of the patterns: x to the right, y up, z along `direction`.
  Transform to_pattern() const;
  /// The angle from `direction`, in radians, beyond which the patterns leave no light.
  double pattern_reach() const;
};

/// A clear sky with its sun. Directions are in the environment's space, and have unit length.
struct Daylight {
  enum class Below { ground, black, horizon };

  Vec3 sun{0, 1, 0};                ///< Towards it.
  std::optional<Vec3> up;           ///< The stage's choice if absent: +y, or an automatic camera's vertical.
  double turbidity = 3;             ///< From 1 to 10.
  Color ground = Color::all(0.3F);  ///< Its albedo, which also brightens the sky.
  /// What lies under the horizon: that ground in this light, nothing, or the horizon fading to the nadir.
  Below below = Below::ground;
  double stretch = 1;         ///< From 1 to 2. It multiplies all angles from the zenith.
  double sun_angle = 0.5358;  ///< The diameter in degrees, which leaves its light the same. 0 shows no disc.
  float sun_strength = 1, sky_strength = 1;
  std::optional<int> samples;  ///< Whitted's shadow rays a hit, to the sky.

  /// The luminance of a value of 1, in cd/m^2: about that of white paper in the afternoon sun.
  static constexpr double unit_luminance = 25'000;
};

/// In the order of Environment::bitmaps.
inline constexpr std::array<std::string_view, 6> cube_face_names{"right",  "left",  "top",
                                                                 "bottom", "front", "back"};

/// What a ray sees when it hits nothing.
struct Environment {
  enum class Type { color, gradient, equirectangular, cube, equal_area, sky, sum };

  Type type = Type::color;
  Color color;
  Color zenith, horizon, ground;  ///< Gradient.
  /// Equirectangular: the first, with -z at its centre and +y at its top. Cube: equal squares for right
  /// (+x), left (-x), top (+y), bottom (-y), front (-z) and back (+z), in the usual skybox orientation.
  /// Equal-area: the first, Clarberg's octahedral square as pbrt-v4 has it: +z at its centre, -z at its
  /// corners, +x to the right and +y downwards.
  std::array<std::shared_ptr<const Bitmap>, 6> bitmaps;
  Transform rotation;  ///< From the environment's space to the world's. It may mirror.
  float strength = 1;
  Color tint = Color::all(1);  ///< Multiplies an image.
  bool nearest = false;        ///< Whether an image shows its texels as squares.
  /// Equirectangular: whether the middles of the first and last rows lie on the poles, as in Mitsuba 3.
  bool rows_on_poles = false;
  Daylight daylight;               ///< Sky.
  std::vector<Environment> parts;  ///< Sum. None of them is a sky.

  /// Adds the light of `other`. Neither may be a sky.
  void add(Environment other);
};

}  // namespace glint
