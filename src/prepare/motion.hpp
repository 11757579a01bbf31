#pragma once

#include "prepare/lens.hpp"

namespace glint {

/// Where the points that one picture shows are in the next.
class MotionField {
 public:
  /// The scenes have the same objects. `now` must outlive this. Throws Error.
  MotionField(const SceneDescription& now, SceneDescription next, const RenderSpace& space);

  /// In pixels, right and down, for a point of render space on that primitive. `mesh` is the one that was
  /// hit, if any. It is 0 if the point goes behind the eye.
  Vec3 shift_of(std::size_t object, const Mesh* mesh, std::uint32_t primitive, Vec3f point) const;

 private:
  const SceneDescription& now_;
  SceneDescription next_;
  RenderSpace space_;
  Lens lens_, next_lens_;
};

}  // namespace glint
