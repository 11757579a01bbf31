#pragma once

#include "prepare/strand_objects.hpp"
#include "prepare/volumes.hpp"
#include "solids/closed_mesh.hpp"

namespace glint {

/// What has been made of a scene's shapes, and can serve another pose. Copies share it.
struct ShapeCaches {
  PrototypeCache prototypes;
  ClosedMeshes closed_meshes;
  DisplacementCache displaced;

  /// As build_layer, with the solids. Throws Error.
  std::shared_ptr<const Geometry> layer_of(std::span<const Object> objects, std::span<const Role> roles,
                                           std::uint32_t layer, const RenderSpace& space,
                                           const GlideEnds* ends = nullptr);
};

/// Lets the frames of an animation share the BVHs of whatever does not move. For one thread's use.
class GeometryCache {
 public:
  /// `rest` is the scene as it was loaded, so that a frame's pixels do not depend on which other frames are
  /// rendered.
  explicit GeometryCache(const SceneDescription& rest) : strands(rest), space_(RenderSpace::of(rest)) {}

  /// Readies it for another view of its scene. Render space follows the camera, so only textures and the
  /// trees of instanced meshes can stay.
  void change_view(const SceneDescription& rest);

  /// With only their space and textures.
  SceneTables start_tables(const SceneDescription& scene);
  /// `absent` is as for build_geometry. Returns the objects that it has built from, if displacement or fur
  /// has changed them. Throws Error.
  std::optional<std::vector<Object>> add_geometry(const SceneDescription& scene, const std::string& simd,
                                                  SceneTables& tables, const std::vector<bool>& absent = {});

  ShapeCaches shapes;
  StrandObjects strands;
  MatterCache matters;

 private:
  RenderSpace space_;
  std::shared_ptr<const std::vector<TextureRecord>> textures_;
  std::shared_ptr<const Geometry> geometry_;
};

}  // namespace glint
