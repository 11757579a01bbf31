#pragma once

#include "glint/settings.hpp"
#include "scene/scene.hpp"

namespace glint {

/// A camera as data sets describe it.
struct ListedCamera {
  Camera::Type type = Camera::Type::perspective;
  std::vector<double> matrix;  ///< Camera to world, by rows. The camera looks down -z.
  /// In pixels from the top left corner, of an image of `width` by `height`. For an orthographic camera, fx
  /// and fy are the pixels of a unit of length. One that is 0 follows from the angle, or else from the other.
  double fx = 0, fy = 0;
  std::optional<double> cx, cy;
  int width = 0, height = 0;        ///< 0 for those of the image that is rendered.
  double angle_x = 0, angle_y = 0;  ///< The fields of view in radians, or 0.
  std::array<double, 2> oblique{};
};

ListedCamera listed_camera(const Camera& camera, const RenderSettings& settings);

/// What gives a scene that camera, for an image of this size.
Settings settings_of(const ListedCamera& camera, int width, int height);

}  // namespace glint
