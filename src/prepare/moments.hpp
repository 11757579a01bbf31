#pragma once

#include "prepare/geometry_cache.hpp"
#include "prepare/movers.hpp"
#include "prepare/prepared_scene.hpp"

namespace glint {

/// Prepares a scene for motion blur. What stands still is built once. What moves lies in layers over that,
/// each of which is built as often as its speed asks for. What would make that dear lies in a last one, which
/// glides, and so may what goes nearly straight.
class MomentMaker {
 public:
  /// Gives `start`, which has its lens, space and textures, the geometry at the start of the exposure. The
  /// arguments must outlive it. Throws Error.
  MomentMaker(const SceneDescription& scene, const std::string& simd, GeometryCache& cache,
              PreparedScene& start);

  /// Once the rest of `start` is prepared. Throws Error.
  std::vector<PreparedScene> make();

 private:
  struct Layer {
    std::size_t moments;  ///< How often it is built.
    bool glides;
    Troupe troupe;
    std::vector<Role> roles;
    ShapeCaches shapes;
    std::vector<std::uint32_t> glowing;  ///< Numbers in the scene.
    bool holds_fillings = false;
    // Of the moment at hand:
    std::optional<std::vector<Object>> derived;
    std::vector<Object> ending;  ///< The pose to which it glides.
    std::shared_ptr<const Geometry> geometry;
    std::vector<Filling> fillings;
    std::vector<Emitter> emitters;
  };

  bool glows(std::uint32_t object) const;
  Role role_of(const Mover& mover, std::uint32_t object, bool thrifty) const;
  bool can_glide(const Mover& mover) const;
  std::vector<std::size_t> costs(bool thrifty) const;
  SharedList<Seat> seats_for(const std::function<std::size_t(const Mover&)>& layer_of) const;
  struct Counts {
    std::size_t moments;
    std::size_t of_view;  ///< How often the view is posed.
    bool flows;           ///< Whether what glides goes on within a moment.
  };
  Counts form_layers();
  /// Of the movers that glide, or else of those with so many moments.
  void add_layer(std::size_t moments, bool glides, bool thrifty);
  /// With displacement and fur, until the next call. `span` is as for move_particles.
  const std::vector<Object>& posed(Layer& layer, double frame, double span, const SceneTables& tables);
  void pose_layer(Layer& layer, double frame, const SceneTables& tables);
  void pose_camera_and_lights(double frame, PreparedScene& moment) const;

  const SceneDescription& scene_;
  const std::string& simd_;
  GeometryCache& cache_;
  PreparedScene& start_;
  std::vector<Mover> movers_;
  std::vector<bool> moving_;  ///< For each object.
  std::shared_ptr<const Geometry> still_;
  bool has_fillings_;
  bool has_derived_shapes_ = false;  ///< By displacement or fur.
  std::vector<Features> features_;   ///< Of each object, if there are emitters.
  std::vector<Layer> layers_;
};

}  // namespace glint
