#include "scene/listed_camera.hpp"

namespace glint {

ListedCamera listed_camera(const Camera& camera, const RenderSettings& settings) {
  const Vec3 right = camera.mirrored ? -camera.image_right() : camera.image_right(), up = camera.image_up();
  ListedCamera listed{.type = camera.type, .width = settings.width, .height = settings.height};
  // The sums turn -0 into 0.
  for (int row = 0; row < 3; ++row)
    listed.matrix.insert(listed.matrix.end(),
                         {right[row] + 0, up[row] + 0, 0 - camera.look[row], camera.eye[row] + 0});
  listed.matrix.insert(listed.matrix.end(), {0, 0, 0, 1});
  const auto [frame_width, frame_height] = camera.frame_size(settings.width, settings.height);
  const double span = camera.window_rows(settings.width, settings.height);
  const double rows = camera.window_spans_centers ? std::max(span - 1, 1.0) : span;
  listed.fy = rows / camera.window_height;
  listed.fx = listed.fy / camera.pixel_aspect;
  listed.cx = frame_width * (0.5 - camera.crop_offset[0]) - camera.shift_x * rows / camera.pixel_aspect;
  listed.cy = frame_height * (0.5 - camera.crop_offset[1]) + camera.shift_y * rows;
  listed.oblique = {camera.oblique_x, camera.oblique_y};
  return listed;
}

Settings settings_of(const ListedCamera& camera, int width, int height) {
  constexpr std::array type_names{"perspective", "orthographic", "equirectangular", "cube"};
  Settings settings{{"camera.type", type_names.at(static_cast<std::size_t>(camera.type))},
                    {"camera.matrix", camera.matrix},
                    {"width", width},
                    {"height", height}};
  const double own_width = camera.width > 0 ? camera.width : width,
               own_height = camera.height > 0 ? camera.height : height;
  const auto focal_length = [](double given, double angle, double pixels) {
    return given > 0 || angle == 0 ? given : pixels / 2 / std::tan(angle / 2);
  };
  const double own_fx = focal_length(camera.fx, camera.angle_x, own_width);
  const double own_fy = focal_length(camera.fy, camera.angle_y, own_height);
  const double across = width / own_width, down = height / own_height;
  const double fx = (own_fx > 0 ? own_fx : own_fy) * across, fy = (own_fy > 0 ? own_fy : own_fx) * down;
  const double cx = camera.cx.value_or(own_width / 2) * across,
               cy = camera.cy.value_or(own_height / 2) * down;
  if (camera.type == Camera::Type::perspective && fx > 0) {
    settings.insert(settings.end(), {{"camera.intrinsics.fx", fx},
                                     {"camera.intrinsics.fy", fy},
                                     {"camera.intrinsics.cx", cx},
                                     {"camera.intrinsics.cy", cy}});
  } else if (camera.type == Camera::Type::orthographic && fx > 0) {
    settings.insert(settings.end(), {{"camera.height", height / fy},
                                     {"camera.shift", {(width / 2.0 - cx) / height, cy / height - 0.5}},
                                     {"camera.oblique", {camera.oblique[0], camera.oblique[1]}}});
  }
  return settings;
}

}  // namespace glint
