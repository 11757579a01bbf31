#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/camera.hpp"
#include "scene/light.hpp"
#include "scene/material.hpp"
#include "scene/object.hpp"
#include "scene/settings.hpp"
#include "scene/texture.hpp"

namespace glint {

struct Animation;
struct Draft;

/// A scene as plain values in the file's own units, with groups expanded and every index in range.
struct SceneDescription {
  Camera camera;
  RenderSettings settings;
  Environment environment;
  Color ambient = Color::all(0.1F);
  std::optional<AmbientOcclusion> ambient_occlusion;
  std::optional<DepthCue> depth_cue;

  std::vector<Texture> textures;
  std::vector<Material> materials;
  std::vector<Light> lights;
  /// In the passes, these stand for the softboxes that paths find in the environment.
  std::vector<Light> pass_lights;
  std::vector<Object> objects;
  /// The material whose inside fills the space outside all solids.
  std::optional<int> atmosphere;

  std::string unit;  ///< Of lengths: one of length_unit_names, or empty if it is not known.
  /// That of the objects, if the camera has been placed to frame them. The picture then does not show it.
  std::optional<Vec3> framed_size;

  /// Whether any object's transform differs between frames.
  bool objects_move = false;
  /// What scene/animation.hpp works from. May be null.
  std::shared_ptr<const Animation> animation;
  double frame = 1;  ///< That it shows.
  /// The camera, lights and environment that it was posed from. Only if the camera has a shutter.
  std::shared_ptr<const SceneDescription> rest;

  /// Every file that loading read, the scene's own first.
  std::vector<std::string> source_files;
  /// What it was staged from, less the objects, materials and textures.
  std::shared_ptr<const Draft> draft;
};

}  // namespace glint
