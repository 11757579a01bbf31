#pragma once

#include "bvh/render_space.hpp"
#include "prepare/pixel_filter.hpp"

namespace glint {

/// A Camera in render space, for an image of a given size.
struct Lens {
  Camera::Type type;
  Vec3f eye;
  Vec3f right, up, forward;  ///< Unit vectors at right angles.
  Vec2f size;                ///< Of the image, in pixels.
  Vec2f center;              ///< The place in the image that lies along `forward`, in pixels.
  float pixel;               ///< A pixel's height on the window.
  float pixel_aspect;
  Vec2f oblique;
  float near, far;
  float radius, focus;
  int cube_face;  ///< Negative for all six.
  bool cull_backfaces;
  /// The cone of a camera ray: its width at the start, and how fast it widens.
  float cone_width, cone_spread;
  FilterTable filter;
};

/// Throws Error.
Lens prepare_lens(const Camera& camera, const RenderSettings& settings, const RenderSpace& space);

/// Where a point of render space appears, in pixels from the top left, with a z of 0. Nothing for a panorama,
/// or if it is behind the eye.
std::optional<Vec3> place_in_image(const Lens& lens, const Vec3& point);

}  // namespace glint
