#pragma once

#include <limits>
#include <optional>

#include "base/vector.hpp"

namespace glint {

struct Camera {
  enum class Type { perspective, orthographic, equirectangular, cube };

  Type type = Type::perspective;
  Vec3 eye;
  Vec3 look{0, 0, -1};  ///< Unit length.
  Vec3 up{0, 1, 0};     ///< Need not be square to `look`, and may even be parallel to it.

  /// Perspective: 2 tan(fov / 2), the window's height at distance 1. Orthographic: its height in the world.
  double window_height = 1;
  /// Whether the window ends at the centres of the top and bottom pixels, not at their edges.
  bool window_spans_centers = false;
  /// The share of the image's width or height that framing gives to the subject.
  double frame_share = 0.9;
  /// Orthographic: whether framing also chooses `window_height`.
  bool framing_fits_window = true;
  /// Moves the window right and up, in window heights.
  double shift_x = 0, shift_y = 0;
  /// Orthographic: a point one unit deeper appears this far right and up (cavalier and cabinet views).
  double oblique_x = 0, oblique_y = 0;

  /// Depths along `look`; distances from the eye for panoramas.
  double near = 0;
  double far = std::numeric_limits<double>::infinity();
  double aperture = 0;  ///< The lens's diameter.
  double focus_distance = 1;
  double shutter = 0;  ///< How many frames the exposure lasts.
  /// Camera rays pass through the inner side of surfaces.
  bool cull_backfaces = false;

  /// Cube: one face, in the order of Environment::bitmaps, or else all six side by side.
  std::optional<int> cube_face;

  /// The image's axes in the world. A camera that looks along its `up` has +x to its right, or failing that
  /// -z.
  Vec3 image_right() const {
    const Vec3 right = cross(look, normalized(up));
    return length(right) > 1e-9 ? normalized(right) : perpendicular(look);
  }
  Vec3 image_up() const { return cross(image_right(), look); }
};

/// Camera::window_height for a vertical field of view in degrees.
inline double window_height_for(double fov) { return 2 * std::tan(radians(fov) / 2); }

}  // namespace glint
