#include "formats/json/transforms.hpp"

#include "base/fail.hpp"

namespace glint {
namespace {

struct StepList {
  std::vector<TransformStep> steps;
  std::vector<double> values;

  void add(Vec3 v) { values.insert(values.end(), {v.x(), v.y(), v.z()}); }

  void add_rotation(const Json& value) {
    const auto items = to_list(value, 4, "an axis and an angle, [x, y, z, degrees]");
    const Vec3 axis = normalized(Vec3{to_number(items[0]), to_number(items[1]), to_number(items[2])});
    if (axis == Vec3{}) value.fail("the axis cannot be [0, 0, 0]");
    steps.push_back(TransformStep::rotate);
    add(axis);
    values.push_back(to_number(items[3]));
  }

  void add_matrix(const Json& value) {
    std::vector<double> entries;
    if (to_list(value).size() == 16) {
      for (const Json& entry : value.children) entries.push_back(to_number(entry));
    } else {
      for (const Json& row : to_list(value, 4, "4 rows of 4 numbers, or 16 numbers")) {
        for (const Json& entry : to_list(row, 4, "a row of 4 numbers")) entries.push_back(to_number(entry));
      }
    }
    if (entries[12] != 0 || entries[13] != 0 || entries[14] != 0 || entries[15] != 1) {
      value.fail(
          "the last row must be 0, 0, 0, 1; a matrix is written by rows, with the translation at the right");
    }
    steps.push_back(TransformStep::matrix);
    values.insert(values.end(), entries.begin(), entries.begin() + 12);
  }

  void add_step(const Json& step) {
    Fields fields(step);
    const std::size_t before = steps.size();
    if (const Json* scale = fields.find("scale")) {
      steps.push_back(TransformStep::scale);
      add(to_scale(*scale));
    }
    if (const Json* rotation = fields.find("rotate")) add_rotation(*rotation);
    if (const Json* offset = fields.find("translate")) {
      steps.push_back(TransformStep::translate);
      add(to_vector(*offset));
    }
    if (const Json* matrix = fields.find("matrix")) add_matrix(*matrix);
    fields.finish();
    if (steps.size() == before) fields.fail_missing({"scale", "rotate", "translate", "matrix"});
    if (steps.size() > before + 1) {
      step.fail(
          R"(a step does one thing; list several in order, as in [{"scale": 2}, {"translate": [1, 0, 0]}])");
    }
  }
};

StepList to_steps(const Json& value) {
  StepList list;
  for (const Json& step : value.is(Json::Kind::object) ? std::span(&value, 1) : to_list(value))
    list.add_step(step);
  if (!is_usable(compose_steps(list.steps, list.values))) {
    value.fail("this transform flattens space, or scales it out of range");
  }
  return list;
}

}  // namespace

Transform to_transform(const Json& value) {
  const StepList list = to_steps(value);
  return compose_steps(list.steps, list.values);
}

Vec3 to_scale(const Json& value) {
  if (!value.is(Json::Kind::number)) to_list(value, 3, "a number or a list of 3");
  Vec3 factors = value.is(Json::Kind::number) ? Vec3::all(to_number(value)) : to_vector(value);
  if (factors.x() == 0 || factors.y() == 0 || factors.z() == 0) value.fail("a scale factor cannot be 0");
  return factors;
}

Transform to_rotation(const Json& value) {
  StepList list;
  list.add_rotation(value);
  return compose_steps(list.steps, list.values);
}

void for_each_keyframe(const Json& list, std::optional<FrameRange>& frames,
                       const std::function<void(Fields&, Keyframe)>& read) {
  if (to_list(list).empty()) list.fail("needs at least one keyframe");
  Keyframe keyframe;
  for (const Json& item : list.children) {
    Fields fields(item);
    const Json& frame = fields.require("frame");
    if (to_number(frame, ranges::frame) <= keyframe.frame && item.index > 0) {
      frame.fail(fmt::format("frames must rise, but {} follows {}", frame.number, keyframe.frame));
    }
    keyframe.frame = frame.number;
    fields.read("interpolation", keyframe.interpolation,
                {{"linear", Interpolation::linear},
                 {"ease", Interpolation::ease},
                 {"spline", Interpolation::spline},
                 {"step", Interpolation::step}});
    read(fields, keyframe);
    fields.finish();

    FrameRange own{static_cast<int>(std::floor(keyframe.frame)), static_cast<int>(std::ceil(keyframe.frame))};
    if (frames) own = {std::min(own.first, frames->first), std::max(own.last, frames->last)};
    frames = own;
  }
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

TransformTrack to_transform_track(const Json& list, std::optional<FrameRange>& frames) {
  TransformTrack result;
  for_each_keyframe(list, frames, [&](Fields& fields, Keyframe keyframe) {
    const Json& transform = fields.require("transform");
    StepList steps = to_steps(transform);
    if (!result.track.empty() && steps.steps != result.steps) {
      transform.fail("every keyframe must list the same kinds of step, in the same order");
    }
    result.steps = std::move(steps.steps);
    keyframe.values = std::move(steps.values);
    result.track.push_back(std::move(keyframe));
  });
  return result;
}

}  // namespace glint
