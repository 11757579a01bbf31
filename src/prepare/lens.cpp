#include "prepare/lens.hpp"

namespace glint {

Lens prepare_lens(const Camera& camera, const RenderSettings& settings, const RenderSpace& space) {
  const bool orthographic = camera.type == Camera::Type::orthographic;
  const bool panorama = !orthographic && camera.type != Camera::Type::perspective;
  const auto [frame_width, frame_height] = camera.frame_size(settings.width, settings.height);
  const double span = panorama ? settings.height : camera.window_rows(settings.width, settings.height);
  const double rows = camera.window_spans_centers ? std::max(span - 1, 1.0) : span;
  const double window = !panorama ? camera.window_height : camera.type == Camera::Type::cube ? 2 : pi;
  const float pixel = orthographic ? space.distance(window / rows) : static_cast<float>(window / rows);
  // Samples of one pixel already average over it, so each needs less texture filtering.
  const float footprint = pixel * static_cast<float>(std::max(1 / std::sqrt(settings.samples), 0.25));
  return {
      .type = camera.type,
      .eye = space.point(camera.eye, "the camera"),
      .right = (camera.mirrored ? -camera.image_right() : camera.image_right()).as<float>(),
      .up = camera.image_up().as<float>(),
      .forward = camera.look.as<float>(),
      .size = {static_cast<float>(settings.width), static_cast<float>(settings.height)},
      .center = {static_cast<float>(frame_width * (0.5 - camera.crop_offset[0]) -
                                    camera.shift_x * rows / camera.pixel_aspect),
                 static_cast<float>(frame_height * (0.5 - camera.crop_offset[1]) + camera.shift_y * rows)},
      .pixel = pixel,
      .pixel_aspect = static_cast<float>(camera.pixel_aspect),
      .oblique = {static_cast<float>(camera.oblique_x), static_cast<float>(camera.oblique_y)},
      .near = space.distance(camera.near),
      .far = space.distance(camera.far),
      .radius = panorama ? 0 : space.distance(camera.aperture / 2),
      .focus = space.distance(camera.focus_distance),
      .cube_face = camera.cube_face.value_or(-1),
      .cull_backfaces = camera.cull_backfaces,
      .cone_width = orthographic ? footprint : 0,
      .cone_spread = orthographic ? 0 : footprint,
      .filter = tabulate_filter(settings)};
}

std::optional<Vec3> place_in_image(const Lens& lens, const Vec3& point) {
  const Vec3 offset = point - lens.eye.as<double>();
  const double depth = dot(offset, lens.forward.as<double>());
  Vec3 on_window{dot(offset, lens.right.as<double>()), dot(offset, lens.up.as<double>())};
  if (lens.type == Camera::Type::orthographic) {
    on_window += Vec3{lens.oblique.x, lens.oblique.y} * depth;
  } else if (lens.type == Camera::Type::perspective && depth > 0) {
    on_window = on_window / depth;
  } else {
    return std::nullopt;
  }
  return Vec3{lens.center.x + on_window.x() / (lens.pixel * lens.pixel_aspect),
              lens.center.y - on_window.y() / lens.pixel};
}

}  // namespace glint
