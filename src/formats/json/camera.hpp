#pragma once

#include "formats/json/fields.hpp"
#include "scene/keyframes.hpp"

namespace glint {

/// What a `camera` block says that a Camera does not hold.
struct CameraNotes {
  std::optional<double> aspect;  ///< Of its window or panorama.
  std::optional<double> focus_distance;
};

/// Reads a `camera` block over `camera`, which `placed` says came from an NFF or glTF file. Sets the camera's
/// part of `animation`. If that calls for an automatic camera, it is aimed but not yet placed.
CameraNotes read_camera(Fields& fields, bool placed, Camera& camera, Animation& animation);

}  // namespace glint
