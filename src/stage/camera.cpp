#include "base/fail.hpp"
#include "stage/framing.hpp"
#include "stage/stance.hpp"
#include "stage/steps.hpp"

namespace glint {
namespace {

View view_of(const Statement& view) {
  const auto* angles = std::get_if<std::vector<double>>(&view.value);
  return angles != nullptr ? View{(*angles)[0], (*angles)[1]} : named_views.at(view.index());
}

/// Nothing for "auto".
std::optional<Vec3> axis_of(const Statement& axis) {
  const auto& name = std::get<std::string>(axis.value);
  if (name == "auto") return std::nullopt;
  Vec3 direction;
  direction[name.back() - 'x'] = name.front() == '-' ? -1 : 1;
  return direction;
}

class CameraSetup {
 public:
  CameraSetup(Draft& draft, const Warn& warn)
      : draft_(draft),
        said_(draft.settings),
        camera_(draft.scene.camera),
        tracks_(draft.animation.camera),
        automatic_(draft.animation.automatic_camera),
        warn_(warn) {}

  std::optional<double> run() {
    const Camera own = camera_;
    const bool has_scale = std::get<bool>(said_.value("/same_scale"));
    if (has_scale && said_.find("/camera/eye") == nullptr && tracks_.eye.empty() &&
        (draft_.is_subject || !draft_.has_camera)) {
      camera_ = {.type = Camera::Type::orthographic};
      draft_.has_camera = false;
    }
    if (const Statement* type = said_.find("/camera/type")) camera_.type = Camera::Type(type->index());
    drop_foreign_keys();
    const bool has_window = draft_.has_camera && camera_.type == own.type;
    if (!has_window)
      camera_.window_height = window_height_for(std::get<double>(Statements().value("/camera/fov")));
    place();
    if (has_scale && !(automatic_ && camera_.type == Camera::Type::orthographic))
      said_.find("/same_scale")
          ->refuse("it needs an orthographic camera that frames the objects; try --view", warn_);
    if (automatic_) {
      camera_.near = Camera{}.near;
      camera_.far = Camera{}.far;
      camera_.crop_offset = Camera{}.crop_offset;
      camera_.crop_size = Camera{}.crop_size;
    }
    if (has_window && !automatic_) aspect_ = draft_.camera_aspect;
    if (camera_.type == Camera::Type::perspective) set_perspective();
    if (camera_.type == Camera::Type::orthographic) set_orthographic(has_window);
    set_lens();
    // A model keeps its hold on the camera unless the scene has taken that over.
    for (Animation::Actor& actor : draft_.animation.actors) {
      actor.carries_camera = actor.carries_camera && !automatic_ && camera_.eye == own.eye &&
                             camera_.look == own.look && camera_.up == own.up;
    }
    if (camera_.type == Camera::Type::cube) return camera_.cube_face ? 1 : 6;
    return camera_.type == Camera::Type::equirectangular ? 2 : aspect_;
  }

 private:
  bool is_panorama() const {
    return camera_.type == Camera::Type::equirectangular || camera_.type == Camera::Type::cube;
  }

  /// The cameras that have such a key, unless this is one of them.
  const char* other_owner(Needs needs) const {
    using enum Camera::Type;
    if (needs == Needs::perspective && camera_.type != perspective) return "a perspective";
    if (needs == Needs::orthographic && camera_.type != orthographic) return "an orthographic";
    if (needs == Needs::cube && camera_.type != cube) return "a cube";
    return needs == Needs::window && is_panorama() ? "a perspective or orthographic" : nullptr;
  }

  void drop_foreign_keys() {
    for (const SettingRow& row : setting_table()) {
      const char* owner = other_owner(row.needs);
      const Statement* given = owner != nullptr ? said_.find(row.pointer) : nullptr;
      if (given == nullptr) continue;
      const std::string message = fmt::format("only {} camera has this key", owner);
      given->is_lenient ? given->refuse(message, warn_) : given->fail(message);
      said_.remove(row.pointer);
    }
    const Statement* keyframes = said_.find("/camera/keyframes");
    if (keyframes != nullptr && is_panorama() &&
        !(tracks_.aperture.empty() && tracks_.focus_distance.empty()))
      keyframes->refuse(R"(a panorama has no lens, so "aperture" and "focus_distance" have no effect)",
                        warn_);
  }

  /// A file may repeat the first keyframe's value.
  void refuse_overruled_by_keyframes() const {
    for (const auto& [pointer, track] :
         {std::pair{"/camera/eye", &tracks_.eye},
          {"/camera/look", tracks_.look.empty() ? &tracks_.look_at : &tracks_.look},
          {"/camera/look_at", tracks_.look.empty() ? &tracks_.look_at : &tracks_.look},
          {"/camera/fov", &tracks_.fov},
          {"/camera/height", &tracks_.height},
          {"/camera/aperture", &tracks_.aperture},
          {"/camera/focus_distance", &tracks_.focus_distance}}) {
      const Statement* given = track->empty() ? nullptr : said_.find(pointer);
      if (given == nullptr) continue;
      const std::vector<double>& first = track->front().values;
      const SettingValue start = first.size() == 1 ? SettingValue(first[0]) : first;
      if (given->origin == Origin::file && given->value == start) continue;
      given->refuse("the camera's keyframes overrule this; remove them with --set /camera/keyframes=null",
                    warn_);
    }
  }

  /// Only files that cannot say which way is up are judged by their shape.
  bool seems_to_have_z_up() {
    if (draft_.has_camera || draft_.knows_up_axis) return false;
    std::optional<bool>& found = draft_.findings.stands_on_z;
    if (!found) found = stands_on_z(draft_.scene.objects, draft_.up_habit);
    return *found;
  }

  /// For a framed view of which nobody has named the up axis. Returns why it is what it is.
  std::string_view stand_upright(bool is_asked) {
    const UpHabit habit = draft_.up_habit;
    if (!is_asked && !draft_.is_subject) return "as usual in a scene";
    const bool is_print = habit == UpHabit::printing && !is_asked, z_up = is_print || seems_to_have_z_up();
    if (z_up) camera_.up = draft_.animation.up_axis = {0, 0, 1};
    if (is_print) return "as usual for STL and CAD";
    if (draft_.has_camera || draft_.knows_up_axis) return "as the file says";
    if (habit == (z_up ? UpHabit::mostly_z : UpHabit::mostly_y))
      return "as usual for the program that wrote it";
    return z_up || habit == UpHabit::mostly_z ? "by how the model stands"
                                              : "as the model does not stand on z";
  }

  void place() {
    const Statement* matrix = said_.find(
        "/camera/matrix", {"/camera/view", "/camera/eye", "/camera/look", "/camera/look_at"}, warn_);
    if (matrix == nullptr) said_.remove("/camera/matrix");
    const Statement* view =
        said_.find("/camera/view", {"/camera/eye", "/camera/look", "/camera/look_at"}, warn_);
    const Statement* look = said_.find("/camera/look", {"/camera/look_at"}, warn_);
    const Statement* look_at = said_.find("/camera/look_at", {"/camera/look"}, warn_);
    const Statement* up = said_.find("/camera/up", {"/camera/up_axis"}, warn_);
    const Statement* up_axis = said_.find("/camera/up_axis", {"/camera/up"}, warn_);
    const Statement* eye = said_.find("/camera/eye");
    const std::optional<Vec3> axis = up_axis != nullptr ? axis_of(*up_axis) : std::nullopt;
    Vec3& vertical = draft_.animation.up_axis;
    if (up != nullptr) camera_.up = vertical = direction_of(vector_of(up->value));
    if (axis) camera_.up = vertical = *axis;

    if (matrix != nullptr) {
      // The floor and the studio still need to know.
      if (up == nullptr && !axis) stand_upright(up_axis != nullptr);
      return take_matrix(*matrix);
    }

    const bool has_eye = eye != nullptr || !tracks_.eye.empty();
    automatic_ = view != nullptr || (!has_eye && !is_panorama() && (!draft_.has_camera || axis));
    std::string_view reason = "as asked";
    if (up == nullptr && !axis && (automatic_ || up_axis != nullptr))
      reason = stand_upright(up_axis != nullptr);
    draft_.findings.up_reason = automatic_ ? reason : "";
    if (view != nullptr) return take_view(*view, has_eye);

    if (automatic_ && (look_at != nullptr || !tracks_.look_at.empty())) said_.fail_missing("/camera/eye");
    refuse_overruled_by_keyframes();
    if (automatic_ && look == nullptr) aim_camera(camera_, {}, vertical);
    if (eye != nullptr) camera_.eye = vector_of(eye->value);
    if (look != nullptr) camera_.look = direction_of(vector_of(look->value));
    if (look_at != nullptr) aim_at(*look_at);
  }

  void take_matrix(const Statement& matrix) {
    const Statement* keyframes = said_.find("/camera/keyframes");
    if (keyframes != nullptr && keyframes->source == matrix.source && keyframes->origin == matrix.origin)
      keyframes->fail(R"(a camera with a "matrix" does not move)");
    tracks_ = {};
    automatic_ = false;
    const Transform pose = compose_steps(std::array{TransformStep::matrix},
                                         std::span(std::get<std::vector<double>>(matrix.value)).first(12));
    camera_.place(pose.offset, pose.column(0), pose.column(1), -pose.column(2));
    camera_.shares_space = true;
  }

  /// The view replaces the placement that came before it. An orthographic window is part of that.
  void take_view(const Statement& view, bool replaces_eye) {
    const Statement* keyframes = said_.find("/camera/keyframes");
    if (keyframes != nullptr && (keyframes->origin != Origin::file || keyframes->source == view.source))
      keyframes->refuse(R"(a camera with a "view" does not move)", warn_);
    const Statement* height = said_.find("/camera/height");
    replaces_window_ =
        replaces_eye && height != nullptr && height->origin == Origin::file && height->source != view.source;
    tracks_ = {};
    aim_camera(camera_, view_of(view), draft_.animation.up_axis);
  }

  void aim_at(const Statement& look_at) {
    const Vec3 target = vector_of(look_at.value);
    if (target != camera_.eye) {
      camera_.look = normalized(target - camera_.eye);
    } else if (tracks_.eye.empty()) {
      look_at.fail("the camera cannot look at its own eye");
    }
    if (tracks_.look.empty() && tracks_.look_at.empty())
      tracks_.look_at = {{.values = {target.x(), target.y(), target.z()}}};
  }

  /// The window's height in the world, if it is given.
  const Statement* window_height() {
    const Statement *width = said_.find("/camera/width"), *height = said_.find("/camera/height");
    if (width != nullptr && height == nullptr) said_.fail_missing("/camera/height");
    if (width != nullptr) aspect_ = width->number() / height->number();
    return height;
  }

  void set_perspective() {
    if (said_.find("/camera/intrinsics/fx", {"/camera/fov", "/camera/focal_length", "/camera/height"},
                   warn_) != nullptr)
      return;
    if (said_.find("/camera/intrinsics/fx") == nullptr &&
        std::ranges::any_of(said_.all(), [](const Statement& each) {
          return is_within(each.row->pointer, "/camera/intrinsics");
        }))
      said_.fail_missing("/camera/intrinsics/fx");
    said_.remove("/camera/intrinsics");
    const Statement* fov =
        said_.find("/camera/fov", {"/camera/focal_length", "/camera/width", "/camera/height"}, warn_);
    const Statement *height = window_height(), *focal_length = said_.find("/camera/focal_length");
    if (fov != nullptr) camera_.window_height = window_height_for(fov->number());
    if (fov != nullptr || (height == nullptr && focal_length == nullptr)) return;
    if (focal_length == nullptr) said_.fail_missing("/camera/focal_length");
    if (height == nullptr) said_.fail_missing("/camera/height");
    camera_.focus_distance = focal_length->number();
    camera_.window_height = height->number() / camera_.focus_distance;
    constexpr Range slopes{1e-12, 1e12};
    if (!slopes.holds(camera_.window_height))
      focal_length->fail(R"("height" / "focal_length" )" + slopes.fault(camera_.window_height));
    camera_.window_spans_centers = false;
    if (!automatic_) camera_.near = camera_.focus_distance;
  }

  void set_orthographic(bool has_window) {
    const Statement* height = window_height();
    const bool has_height = height != nullptr || !tracks_.height.empty();
    if (!has_height && !has_window && !automatic_) said_.fail_missing("/camera/height");
    if (height != nullptr) camera_.window_height = height->number();
    camera_.framing_fits_window = !has_height || replaces_window_;
  }

  void set_lens() {
    said_.apply(Statements::Block::camera, draft_.scene);
    for (const auto& [pointer, right, up] : {std::tuple{"/camera/shift", &camera_.shift_x, &camera_.shift_y},
                                             {"/camera/oblique", &camera_.oblique_x, &camera_.oblique_y}}) {
      if (const Statement* pair = said_.find(pointer)) {
        *right = std::get<std::vector<double>>(pair->value)[0];
        *up = std::get<std::vector<double>>(pair->value)[1];
      }
    }
    const Statement* focus = said_.find("/camera/focus_distance");
    if (focus != nullptr) camera_.focus_distance = focus->number();
    tracks_.focus_on_target = focus == nullptr && !tracks_.look_at.empty();
    if (camera_.near < camera_.far) return;
    if (const Statement* far = said_.find("/camera/far"))
      far->fail(Range{.min = camera_.near, .excludes_min = true}.fault(camera_.far));
    if (const Statement* near = said_.find("/camera/near"))
      near->fail(Range{.max = camera_.far, .excludes_max = true}.fault(camera_.near));
  }

  Draft& draft_;
  Statements& said_;
  Camera& camera_;
  CameraTracks& tracks_;
  bool& automatic_;
  const Warn& warn_;
  std::optional<double> aspect_;
  bool replaces_window_ = false;
};

}  // namespace

std::optional<double> set_up_camera(Draft& draft, const Warn& warn) { return CameraSetup(draft, warn).run(); }

void apply_intrinsics(Draft& draft) {
  const Statement* focal_length = draft.settings.find("/camera/intrinsics/fx");
  if (focal_length == nullptr) return;
  const auto given = [&](const char* pointer, double fallback) {
    const Statement* statement = draft.settings.find(pointer);
    return statement != nullptr ? statement->number() : fallback;
  };
  const double width = draft.scene.settings.width, height = draft.scene.settings.height;
  const double fx = focal_length->number(), fy = given("/camera/intrinsics/fy", fx);
  Camera& camera = draft.scene.camera;
  camera.window_height = height / fy;
  camera.pixel_aspect = fy / fx;
  camera.shift_x = (width / 2 - given("/camera/intrinsics/cx", width / 2)) * camera.pixel_aspect / height;
  camera.shift_y = (given("/camera/intrinsics/cy", height / 2) - height / 2) / height;
  camera.fov_axis = Camera::Axis::vertical;
  camera.window_spans_centers = false;
  camera.crop_offset = Camera{}.crop_offset;
  camera.crop_size = Camera{}.crop_size;
}

}  // namespace glint
