#pragma once

#include "solids/solid.hpp"
#include "solids/solid_ray.hpp"

namespace glint {

/// A scene's Csg and Implicit objects, and its spheres that need doubles, in render space.
class SolidSet {
 public:
  struct Member {
    Solid solid;
    Transform from_render;
    double scale;  ///< The most that render space enlarges it.
    /// Those of its pieces count up from these.
    std::uint32_t object, id;
  };

  std::vector<Member> members;
  BoxTree tree;
};

/// Null if there are none. `first_ids` has one for each object. `cache` keeps what the next frame can use
/// again.
std::shared_ptr<const SolidSet> gather_solids(std::span<const Object> objects,
                                              std::span<const std::uint32_t> first_ids,
                                              const Transform& from_world, ClosedMeshes& cache);

}  // namespace glint
