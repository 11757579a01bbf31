#pragma once

#include <span>

#include "scene/scene.hpp"

namespace glint {

/// A light grey, against which both white and black things stand out.
inline constexpr Color paper_backdrop{0.80F, 0.80F, 0.82F};

/// A product shot's vertical field of view in degrees: a long lens keeps shapes true.
inline constexpr double photo_fov = 24;

/// Camera::frame_share for a subject whose shadow needs room.
inline constexpr double share_with_shadow = 0.8;

/// The settings of a product shot, for a scene's own to be laid over.
void set_photo_defaults(RenderSettings& settings);

/// Softboxes in a dim room, and a sweep of paper in the backdrop's colour behind and below the subject. It is
/// a panorama, so it fits a subject of any size.
Environment photo_studio(Color backdrop);

/// Turns that studio so that the camera stands at its front. From below, it is upside down.
Transform studio_rotation(const Camera& camera, Vec3 up_axis);

/// Puts a shadow catcher under the objects and `sweep`, unless there are none or the camera looks from below.
void add_floor(SceneDescription& scene, std::span<const Object> sweep, Vec3 up_axis);

/// Gives surfaces that have no material a colour, and for a product shot a satin finish.
void paint_bare_surfaces(std::span<Material> materials, std::optional<Color> color, bool satin);

}  // namespace glint
