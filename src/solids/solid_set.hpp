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
    double scale;      ///< The most that render space enlarges it.
    std::uint32_t id;  ///< Those of its pieces count up from it.
  };

  std::vector<Member> members;
  BoxTree tree;
};

/// One set, or none if there are no solids but those that are `absent`. `first_ids` has one for each object.
/// `cache` keeps what the next frame can use again.
std::vector<std::shared_ptr<const SolidSet>> gather_solids(std::span<const Object> objects,
                                                           std::span<const std::uint32_t> first_ids,
                                                           const Transform& from_world, ClosedMeshes& cache,
                                                           const std::vector<bool>& absent = {});

}  // namespace glint
