#include "formats/json/camera.hpp"

#include "formats/json/lights.hpp"
#include "formats/json/transforms.hpp"
#include "formats/scanner.hpp"
#include "scene/named_views.hpp"

namespace glint {
namespace {

constexpr double default_fov = 35;

View to_view(const Json& value) {
  constexpr Range elevations{-90, 90};
  if (!value.is(Json::Kind::string)) {
    const auto angles = to_list(value, 2, "the name of a view, or [azimuth, elevation]");
    return {to_number(angles[0]), to_number(angles[1], elevations)};
  }
  const std::string_view text = *value.string;
  if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
    const auto angle = [&](std::string_view part, Range range) {
      Scanner scanner(part, "");
      const std::optional<double> number = scanner.try_number();
      if (!number || std::isnan(*number) || scanner.more())
        value.fail_expecting("\"AZIMUTH,ELEVATION\" in degrees");
      require_in_range(value, *number, range, "the angle ");
      return *number;
    };
    return {angle(text.substr(0, comma), {}), angle(text.substr(comma + 1), elevations)};
  }
  return named_views[to_name_index(value, view_names)];
}

/// Zero for "auto".
Vec3 to_axis(const Json& value) {
  return to_choice<Vec3>(value, {{"auto", {}},
                                 {"x", {1, 0, 0}},
                                 {"y", {0, 1, 0}},
                                 {"z", {0, 0, 1}},
                                 {"-x", {-1, 0, 0}},
                                 {"-y", {0, -1, 0}},
                                 {"-z", {0, 0, -1}}});
}

CameraTracks to_camera_tracks(const Json& list, Camera::Type type, std::optional<FrameRange>& frames) {
  CameraTracks tracks;
  for_each_keyframe(list, frames, [&](Fields& fields, const Keyframe& keyframe) {
    const auto add = [&](Track& track, std::vector<double> values) {
      track.push_back({keyframe.frame, keyframe.interpolation, std::move(values)});
    };
    const auto vector = [&](std::string_view key, Track& track, bool is_direction) {
      if (const Json* value = fields.find(key)) {
        const Vec3 v = is_direction ? to_direction(*value) : to_vector(*value);
        add(track, {v.x(), v.y(), v.z()});
      }
    };
    const auto scalar = [&](std::string_view key, Track& track, Range range) {
      if (const Json* value = fields.find(key)) add(track, {to_number(*value, range)});
    };
    vector("eye", tracks.eye, false);
    vector("look_at", tracks.look_at, false);
    vector("look", tracks.look, true);
    vector("up", tracks.up, true);
    if (type == Camera::Type::perspective) scalar("fov", tracks.fov, ranges::field_of_view);
    if (type == Camera::Type::orthographic) scalar("height", tracks.height, ranges::positive);
    scalar("aperture", tracks.aperture, ranges::not_negative);
    scalar("focus_distance", tracks.focus_distance, ranges::positive);
  });
  if (!tracks.look.empty() && !tracks.look_at.empty()) list.fail(R"(animate "look" or "look_at", not both)");
  return tracks;
}

bool is_panorama(const Camera& camera) {
  return camera.type == Camera::Type::equirectangular || camera.type == Camera::Type::cube;
}

void aim_at(const Json& look_at, Camera& camera, CameraTracks& tracks) {
  const Vec3 target = to_vector(look_at);
  if (target != camera.eye) {
    camera.look = normalized(target - camera.eye);
  } else if (tracks.eye.empty()) {
    look_at.fail("the camera cannot look at its own eye");
  }
  if (tracks.look.empty() && tracks.look_at.empty())
    tracks.look_at = {{.values = {target.x(), target.y(), target.z()}}};
}

void read_placement(Fields& fields, bool placed, Camera& camera, Animation& animation, CameraNotes& notes) {
  const Json* view = fields.find("view");
  for (const std::string_view rival : {"eye", "look", "look_at"}) {
    if (fields.either("view", rival).first == nullptr) view = nullptr;
  }
  const auto [look, look_at] = fields.either("look", "look_at");
  const auto [up, up_axis] = fields.either("up", "up_axis");
  if (up != nullptr) camera.up = animation.up_axis = to_direction(*up);
  const bool has_axis = up_axis != nullptr && to_axis(*up_axis) != Vec3{};
  if (has_axis) camera.up = animation.up_axis = to_axis(*up_axis);
  if (up_axis != nullptr) notes.up = UpChoice::automatic;
  if (up != nullptr || has_axis) notes.up = UpChoice::given;

  if (view != nullptr) {
    animation.automatic_camera = true;
    animation.camera = {};
    return aim_camera(camera, to_view(*view), animation.up_axis);
  }
  const bool has_eye = fields.find("eye") != nullptr || !animation.camera.eye.empty();
  animation.automatic_camera = !has_eye && !is_panorama(camera) && (!placed || has_axis);
  if (animation.automatic_camera) {
    if (look_at != nullptr || !animation.camera.look_at.empty()) fields.fail_missing({"eye"});
    if (look == nullptr) aim_camera(camera, {}, animation.up_axis);
  }
  fields.read("eye", camera.eye);
  if (look != nullptr) camera.look = to_direction(*look);
  if (look_at != nullptr) aim_at(*look_at, camera, animation.camera);
}

/// The window's height in the world, if it is given.
std::optional<double> read_window(Fields& fields, CameraNotes& notes) {
  const Json* width = fields.find("width");
  if (width == nullptr && fields.find("height") == nullptr) return std::nullopt;
  if (width != nullptr) notes.aspect = to_number(*width, ranges::positive);
  const double height = to_number(fields.require("height"), ranges::positive);
  if (notes.aspect) *notes.aspect /= height;
  return height;
}

void read_perspective(Fields& fields, bool automatic, Camera& camera, CameraNotes& notes) {
  const Json* fov = fields.find("fov");
  for (const std::string_view rival : {"focal_length", "width", "height"}) {
    if (fields.either("fov", rival).first == nullptr) fov = nullptr;
  }
  const std::optional<double> height = read_window(fields, notes);
  if (fov != nullptr) {
    camera.window_height = window_height_for(to_number(*fov, ranges::field_of_view));
  } else if (height || fields.find("focal_length") != nullptr) {
    const Json& focal_length = fields.require("focal_length");
    camera.focus_distance = to_number(focal_length, ranges::positive);
    if (!height) fields.fail_missing({"height"});
    camera.window_height = *height / camera.focus_distance;
    require_in_range(focal_length, camera.window_height, {1e-12, 1e12}, R"("height" / "focal_length" )");
    camera.window_spans_centers = false;
    if (!automatic) camera.near = camera.focus_distance;
  }
}

void read_pair(Fields& fields, std::string_view key, double& x, double& y) {
  if (const Json* value = fields.find(key)) {
    const auto items = to_list(*value, 2, "[right, up]");
    x = to_number(items[0], {-1e6, 1e6});
    y = to_number(items[1], {-1e6, 1e6});
  }
}

void read_lens(Fields& fields, Camera& camera, CameraNotes& notes) {
  read_pair(fields, "shift", camera.shift_x, camera.shift_y);
  fields.read("aperture", camera.aperture, ranges::not_negative);
  if (const Json* focus = fields.find("focus_distance")) {
    notes.focus_distance = camera.focus_distance = to_number(*focus, ranges::positive);
  }
}

void read_clipping(Fields& fields, Camera& camera) {
  const bool has_far = fields.find("far") != nullptr;
  fields.read("near", camera.near,
              {0, has_far ? limits::coordinate : std::min(camera.far, limits::coordinate), false, true});
  fields.read("far", camera.far, {.min = camera.near, .excludes_min = true});
  fields.read("cull_backfaces", camera.cull_backfaces);
}

}  // namespace

CameraNotes read_camera(Fields& fields, bool placed, Camera& camera, Animation& animation) {
  using enum Camera::Type;
  const Camera::Type earlier_type = camera.type;
  fields.read("type", camera.type,
              {{"perspective", perspective},
               {"orthographic", orthographic},
               {"equirectangular", equirectangular},
               {"cube", cube}});
  const bool has_window = placed && camera.type == earlier_type;
  if (!has_window) camera.window_height = window_height_for(default_fov);
  if (const Json* keyframes = fields.find("keyframes")) {
    animation.camera = to_camera_tracks(*keyframes, camera.type, animation.frames);
  }
  CameraNotes notes;
  read_placement(fields, placed, camera, animation, notes);
  if (animation.automatic_camera) {
    camera.near = Camera{}.near;
    camera.far = Camera{}.far;
  }

  switch (camera.type) {
    case perspective: read_perspective(fields, animation.automatic_camera, camera, notes); break;
    case orthographic:
      if (const auto height = read_window(fields, notes)) {
        camera.window_height = *height;
      } else if (!has_window && !animation.automatic_camera && animation.camera.height.empty()) {
        fields.fail_missing({"height"});
      }
      read_pair(fields, "oblique", camera.oblique_x, camera.oblique_y);
      break;
    case equirectangular: notes.aspect = 2; break;
    case cube:
      if (const Json* face = fields.find("face")) {
        camera.cube_face = static_cast<int>(to_name_index(*face, cube_face_names));
      }
      notes.aspect = camera.cube_face ? 1 : 6;
  }
  if (!is_panorama(camera)) read_lens(fields, camera, notes);
  animation.camera.focus_on_target = !notes.focus_distance && !animation.camera.look_at.empty();
  fields.read("shutter", camera.shutter, {0, 1e6});
  read_clipping(fields, camera);
  fields.finish();
  return notes;
}

}  // namespace glint
