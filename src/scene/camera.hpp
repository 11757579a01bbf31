#pragma once

#include <array>
#include <limits>
#include <optional>

#include "base/vector.hpp"

namespace glint {

struct Camera {
  enum class Type { perspective, orthographic, equirectangular, cube };
  enum class Axis { vertical, horizontal, diagonal, smaller, larger };

  Type type = Type::perspective;
  Vec3 eye;
  Vec3 look{0, 0, -1};  ///< Unit length.
  Vec3 up{0, 1, 0};     ///< Need not be square to `look`, and may even be parallel to it.

  /// Perspective: 2 tan(fov / 2), the window's height at distance 1. Orthographic: its height in the world.
  double window_height = 1;
  /// Along which that is measured.
  Axis fov_axis = Axis::vertical;
  /// Whether the image is flipped left to right, which shows a left-handed world as it is meant.
  bool mirrored = false;
  double pixel_aspect = 1;  ///< A pixel's width over its height.
  /// The part of the window that the image shows, in shares of it from the top left.
  std::array<double, 2> crop_offset{0, 0}, crop_size{1, 1};
  /// Whether the window ends at the centres of the top and bottom pixels, not at their edges.
  bool window_spans_centers = false;
  /// The share of the image's width or height that framing gives to the subject.
  double frame_share = 0.9;
  /// Orthographic: whether framing also chooses `window_height`.
  bool framing_fits_window = true;
  /// Whether a matrix placed it. All such cameras of a scene share one render space if they can, and so one
  /// BVH.
  bool shares_space = false;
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

  bool operator==(const Camera&) const = default;

  /// The image's axes in the world, before any mirroring. A camera that looks along its `up` has +x to its
  /// right, or failing that -z.
  Vec3 image_right() const {
    const Vec3 right = cross(look, normalized(up));
    return length(right) > 1e-9 ? normalized(right) : perpendicular(look);
  }
  Vec3 image_up() const { return cross(image_right(), look); }

  /// Of `right`, only the side counts.
  void place(Vec3 position, Vec3 right, Vec3 upward, Vec3 forward) {
    eye = position;
    look = normalized(forward);
    up = normalized(upward);
    mirrored = dot(right, image_right()) < 0;
  }

  /// The whole window in pixels, if its crop has this size.
  std::array<double, 2> frame_size(int width, int height) const {
    return {width / crop_size[0], height / crop_size[1]};
  }
  /// How many heights of a pixel `window_height` spans.
  double window_rows(int width, int height) const {
    const auto [columns, rows] = frame_size(width, height);
    const double across = columns * pixel_aspect;
    return std::array{rows, across, std::hypot(across, rows), std::min(across, rows), std::max(across, rows)}
        .at(static_cast<std::size_t>(fov_axis));
  }
};

/// Camera::window_height for a field of view in degrees.
inline double window_height_for(double fov) { return 2 * std::tan(radians(fov) / 2); }

}  // namespace glint
