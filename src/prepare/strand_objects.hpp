#pragma once

#include <map>

#include "prepare/displacement.hpp"
#include "prepare/fur_growth.hpp"

namespace glint {

/// Readies a scene's Curves for tracing: grows its fur, and gives an inside to strands that light can enter.
/// Roots are found on the scene at rest, so they keep their places through an animation.
class StrandObjects {
 public:
  explicit StrandObjects(const SceneDescription& rest);

  /// Finds the roots, unless it has. Throws Error.
  void plant(const SceneTables& textured, const std::string& simd);
  /// `given` are the scene's objects of these `numbers`, or with none all of them. `changed` stands in for
  /// them, and is made if they have to change. Throws Error.
  void complete(const SceneDescription& scene, const std::vector<Object>& given,
                std::span<const std::uint32_t> numbers, std::optional<std::vector<Object>>& changed);

 private:
  struct Coat {
    FurBed bed;  ///< It keeps its roots only if the skin may change its shape.
    bool may_deform = false;
    std::shared_ptr<const Mesh> grown_on;
    Curves curves;
  };
  using Coats = std::vector<Coat>;

  Coats plant_pelt(const Pelt& pelt, std::span<const Object> objects, const Vec3& droop, SceneTables& tables,
                   const std::string& simd);

  std::optional<SceneDescription> rest_;  ///< Until its fur is planted.
  std::vector<Pelt> pelts_;
  std::vector<std::shared_ptr<Coats>> coats_;  ///< One a pelt. Instances share them.
};

}  // namespace glint
