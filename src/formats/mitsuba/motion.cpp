#include "formats/mitsuba/reading.hpp"

// An <animation> holds a <transform time="..."> for each keyframe.
namespace glint::mitsuba {
namespace {

/// A turn after an upper triangular stretch. Mitsuba interpolates the two apart.
struct Pose {
  explicit Pose(const Transform& whole) : offset(whole.offset) {
    const Vec3 x = normalized(whole.column(0));
    const Vec3 y = normalized(whole.column(1) - x * dot(x, whole.column(1)));
    const Transform axes = Transform::from_columns(x, y, cross(x, y));
    turn = Eigen::Quaterniond(axes.linear);
    stretch = Transform::from_rows(x, y, cross(x, y)) * whole;
  }

  Vec3 offset;
  Eigen::Quaterniond turn;
  Transform stretch;
};

Transform between(const Pose& a, const Pose& b, double t) {
  const auto mixed = [&](const Vec3& from, const Vec3& to) { return from + (to - from) * t; };
  const auto row = [&](int axis) { return mixed(a.stretch.row(axis), b.stretch.row(axis)); };
  return Transform::from_pose(mixed(a.offset, b.offset), a.turn.slerp(t, b.turn), Vec3::all(1)) *
         Transform::from_rows(row(0), row(1), row(2));
}

}  // namespace

std::vector<Transform> poses_of(Reading& reading, const Element& owner) {
  const Element* animation = owner.first("animation");
  if (animation == nullptr) return {owner.transform()};
  std::map<double, Pose> keys;
  for (const Element* key : animation->nested("transform")) {
    const Transform transform = key->own_transform();
    if (!is_usable(transform)) key->fail("the transform has no inverse");
    keys.emplace(key->one_number("time"), transform);
  }
  if (keys.empty()) animation->fail("the animation has no <transform>");
  const int steps = reading.shutter_close > reading.shutter_open ? 64 : 0;
  std::vector<Transform> poses;
  for (int step = 0; step <= steps; ++step) {
    const double time =
        std::lerp(reading.shutter_open, reading.shutter_close, step / std::max<double>(steps, 1));
    const auto next = keys.upper_bound(time);
    const auto& [start, before] = *(next != keys.begin() ? std::prev(next) : next);
    const auto& [end, after] = *(next != keys.end() ? next : std::prev(next));
    poses.push_back(between(before, after, end > start ? (time - start) / (end - start) : 0));
    if (!is_usable(poses.back())) animation->fail("between two keyframes, the transform has no inverse");
  }
  if (steps > 0) {
    reading.scene.camera.shutter = 1;
    if (!reading.draft.animation.frames) reading.draft.animation.frames = {1, 1};
  }
  return poses;
}

Track track_of(std::span<const Transform> poses, std::vector<double> (*values_of)(const Transform&)) {
  Track track;
  for (const Transform& pose : poses) {
    const double share = static_cast<double>(track.size()) / static_cast<double>(poses.size() - 1);
    track.push_back({.frame = 1 + share, .values = values_of(pose)});
  }
  return track;
}

}  // namespace glint::mitsuba
