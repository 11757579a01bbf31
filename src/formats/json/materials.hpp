#pragma once

#include "formats/json/names.hpp"
#include "formats/json/textures.hpp"

namespace glint {

/// Fills a scene's materials and textures, and gives the indices that objects use.
class MaterialLibrary {
 public:
  MaterialLibrary(SceneDescription& scene, Assets& assets, Warn warn)
      : scene_(scene),
        assets_(assets),
        textures_(scene.textures, assets),
        warn_(std::move(warn)),
        base_count_(scene.materials.size()) {}

  /// Reads a `materials` list. An item replaces any of its name that the scene started with, from a model.
  void define(const Json& list);
  /// An object's `material`: a name, or a material written in place.
  int resolve(const Json& reference);
  /// The same for fur, whose `reference` may be null. Hair that has no colour of its own takes its skin's.
  int for_fur(const Json* reference, bool& takes_color);
  /// For objects with no material: grey, or white under vertex colours.
  int fallback(bool has_vertex_colors);
  /// The index of the model's first material. Its materials and textures are added on the first call.
  int adopt(const Model& model);
  /// The first of the materials that are `base` in the colours of a particle's life.
  int shades(int base, const ParticleSystem& system);
  /// Checks that materials suit their objects. Warns of those that were added to a model's, but neither
  /// replace one nor are used.
  void finish() const;

 private:
  int add(const Material& material);
  int read(const Json& value);

  SceneDescription& scene_;
  const Assets& assets_;
  TextureReader textures_;
  Warn warn_;
  std::size_t base_count_;
  Names names_{"material"};
  std::optional<int> grey_, white_;
  std::map<const Model*, int> adopted_;
  std::map<std::pair<const ParticleSystem*, int>, int> shades_;
  std::vector<std::pair<int, const Json*>> replacements_;
  std::set<int> used_;
  std::map<int, std::string> only_for_volumes_;  ///< With the error for any other object.
};

}  // namespace glint
