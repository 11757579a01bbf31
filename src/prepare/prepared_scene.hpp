#pragma once

#include "prepare/dimensions.hpp"
#include "prepare/emitters.hpp"
#include "prepare/lens.hpp"
#include "prepare/lights.hpp"
#include "prepare/motion.hpp"
#include "prepare/sky_table.hpp"
#include "scene/part_list.hpp"

namespace glint {

class GeometryCache;

/// A scene as the integrators read it: its tables, and how it is looked at. Copies share all that is large.
struct PreparedScene {
  SceneTables tables;
  /// The same with SceneDescription::pass_lights, if there are any.
  std::optional<SceneTables> pass_tables;
  Lens lens;
  RenderSettings settings;
  std::vector<Dimension> dimensions;
  ObjectIds ids;
  std::shared_ptr<const MotionField> motion;  ///< Only once its pass has been asked for.
  std::shared_ptr<const LightGroups> light_groups;
  /// Whether light comes by random ways, of which some are rare, and by those alone through glass that bends
  /// it.
  bool finds_light_by_chance = false;
  // Only then:
  std::shared_ptr<const Emitters> emitters = std::make_shared<const Emitters>();
  SkyTable sky;
  /// With motion blur, the scene at evenly spaced times of the exposure: a power of two of them.
  std::vector<PreparedScene> moments;
};

/// For a scene whose tables are otherwise whole. Throws Error.
void set_lights(const SceneDescription& scene, PreparedScene& prepared);

/// `simd` names the target for the work that needs kernels. `cache` may be null. Throws Error.
PreparedScene prepare_scene(const SceneDescription& scene, const std::string& simd, GeometryCache* cache);

}  // namespace glint
