#pragma once

#include <functional>

#include "formats/json/fields.hpp"
#include "scene/keyframes.hpp"

namespace glint {

/// One step, or a list of them. The result is invertible.
Transform to_transform(const Json& value);

/// A number, or one factor an axis.
Vec3 to_scale(const Json& value);

/// [x, y, z, degrees].
Transform to_rotation(const Json& value);

/// Calls read(fields, keyframe) for each item of a `keyframes` list, with `frame` and `interpolation` read,
/// and widens `frames` to cover it.
void for_each_keyframe(const Json& list, std::optional<FrameRange>& frames,
                       const std::function<void(Fields&, Keyframe)>& read);

CameraTracks to_camera_tracks(const Json& list, Camera::Type type, std::optional<FrameRange>& frames);
TransformTrack to_transform_track(const Json& list, std::optional<FrameRange>& frames);

}  // namespace glint
