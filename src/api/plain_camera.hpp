#pragma once

#include "glint/plain.hpp"

namespace glint {

/// The settings that say the same as `camera`, if there is one, and then `others`.
inline Settings with_camera(const std::optional<plain::Camera>& camera, const Settings& others) {
  if (!camera) return others;
  const auto list = [](const plain::Vector& v) { return SettingValue{v[0], v[1], v[2]}; };
  Settings settings{{"camera.type", camera->height ? "orthographic" : "perspective"},
                    {"camera.eye", list(camera->eye)},
                    {"camera.look_at", list(camera->look_at)},
                    {"camera.up", list(camera->up)},
                    {camera->height ? "camera.height" : "camera.fov", camera->height.value_or(camera->fov)}};
  settings.insert(settings.end(), others.begin(), others.end());
  return settings;
}

}  // namespace glint
