#pragma once

#include <string_view>

#include "scene/scene.hpp"

namespace glint {

struct NffScene {
  SceneDescription scene;
  bool has_view = false;
};

/// Reads Eric Haines's Neutral File Format. `name` is for messages. Throws Error.
NffScene read_nff(std::string_view text, std::string_view name);

}  // namespace glint
