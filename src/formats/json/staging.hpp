#pragma once

#include "formats/json/fields.hpp"
#include "scene/keyframes.hpp"

namespace glint {

/// The top-level keys `photo`, `floor` and `color`, which dress a scene for a product shot.
class Staging {
 public:
  Staging() = default;
  /// `camera` is the scene's block of that name.
  Staging(Fields& scene, Fields& camera);

  bool is_photo() const { return photo_; }

  /// Call before the automatic camera is placed.
  void choose_lens(Camera& target) const;

  /// Call once the scene has its camera and its usual lighting, and has taken its own `background`.
  /// `has_studio_backdrop` says whether glint has chosen the environment.
  void dress(SceneDescription& scene, Animation& animation, bool has_studio_backdrop) const;

 private:
  bool photo_ = false, floor_ = false, has_own_lens_ = false;
  std::optional<Color> color_;
};

}  // namespace glint
