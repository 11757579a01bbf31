#pragma once

#include "formats/json/fields.hpp"
#include "scene/keyframes.hpp"

namespace glint {

/// Whether a `camera` block says which way is up, leaves that open, or asks to have it found.
enum class UpChoice { given, open, automatic };

/// What a `camera` block says that a Camera does not hold.
struct CameraNotes {
  std::optional<double> aspect;  ///< Of its window or panorama.
  std::optional<double> focus_distance;
  UpChoice up = UpChoice::open;
};

/// Reads a `camera` block over `camera`, which `placed` says came from an NFF or glTF file. Sets the camera's
/// part of `animation`. If that calls for an automatic camera, it is aimed but not yet placed.
CameraNotes read_camera(Fields& fields, bool placed, Camera& camera, Animation& animation);

}  // namespace glint
