#pragma once

#include "bvh/geometry.hpp"
#include "shading/environment.hpp"
#include "shading/light_table.hpp"
#include "shading/material_table.hpp"

namespace glint {

namespace volumes {
struct Table;
}

/// A scene as the shading kernels read it: in render space, and never changed while rays are in flight.
struct SceneTables {
  RenderSpace space;
  std::shared_ptr<const Geometry> geometry;
  Coherence coherence = Coherence::doubtful;  ///< Of most of the integrator's packets.
  std::shared_ptr<const std::vector<TextureRecord>> textures;
  std::shared_ptr<const MaterialTable> materials;
  Features features;              ///< Those of the materials and the volumes.
  bool uses_object_space = true;  ///< Whether any texture needs more than u and v.
  SharedList<LightRecord> lights;
  EnvironmentRecord environment;
  std::shared_ptr<const volumes::Table> volumes;  ///< Only with feature::volume.
  Color ambient;
  std::optional<AmbientOcclusion> ambient_occlusion;
  std::optional<DepthCue> depth_cue;

  [[gnu::always_inline]] bool uses(Features any_of) const { return features.has(any_of); }
  void set_materials(MaterialTable table);
  /// For each object, the union of its materials' features.
  std::vector<Features> object_features() const;
};

}  // namespace glint
