#pragma once

#include <memory>
#include <span>
#include <vector>

#include "scene/animation.hpp"
#include "scene/repertoire.hpp"

namespace glint {

struct Rig;

/// How values get from one keyframe to the next.
enum class Interpolation {
  linear,
  ease,    ///< Starts and ends at rest.
  spline,  ///< Catmull-Rom: passes through keyframes without a kink.
  step,    ///< Holds the value.
};

struct Keyframe {
  double frame = 0;
  Interpolation interpolation = Interpolation::linear;
  std::vector<double> values;
};

/// Keyframes with rising frames and equally many values.
using Track = std::vector<Keyframe>;

/// `track` must not be empty.
std::vector<double> values_at(const Track& track, double frame);

/// A transform is a list of steps, whose numbers are interpolated. So an angle can run to 720 degrees.
enum class TransformStep {
  scale,      ///< x, y, z.
  rotate,     ///< The axis, then degrees.
  translate,  ///< x, y, z.
  matrix,     ///< The top three rows.
};

/// `values` holds the numbers of each step in turn.
Transform compose_steps(std::span<const TransformStep> steps, std::span<const double> values);

/// Whether the transform has an inverse that is fit to compute with.
bool is_usable(const Transform& transform);

/// The transform, made invertible if it flattens along one axis, as modellers do to make a card of a box.
std::optional<Transform> made_invertible(const Transform& transform);

struct TransformTrack {
  std::vector<TransformStep> steps;
  Track track;
};

/// An empty track leaves its part of the camera alone.
struct CameraTracks {
  Track eye, look, look_at, up, fov, height, aperture, focus_distance;
  bool focus_on_target = false;
};

struct Animation {
  /// A space that moves within that of `parent`, an earlier motion, or else within the world.
  struct Motion {
    std::optional<std::size_t> parent;
    Transform outer;  ///< Applies after the keyframes.
    std::shared_ptr<const TransformTrack> keyframes;
  };
  struct MovingObject {
    std::size_t object, motion;
    Transform inner;  ///< From the shape's space to the motion's.
  };
  /// A model that plays its own animation. Its rig's pieces are the objects from `first_object` on.
  struct Actor {
    std::shared_ptr<const Rig> rig;
    std::size_t first_object = 0;
    std::optional<std::size_t> motion;
    Transform inner;  ///< From the model's space to the motion's, or else the world's.
    /// Whether the scene's camera, and its first lights, are the model's.
    bool carries_camera = false, carries_lights = false;
    /// Empty, or for each piece: how far it is moved in the world, or nothing if it is hidden.
    std::vector<std::optional<Vec3>> shifts;
    std::vector<std::size_t> only_pieces;  ///< If there are any, the other pieces have no objects.
  };
  /// The circle that a turntable's camera follows.
  struct Orbit {
    Vec3 center, axis;
    int frames;
  };

  std::optional<FrameRange> frames;
  CameraTracks camera;
  std::vector<Motion> motions;
  std::vector<MovingObject> objects;
  std::optional<Orbit> orbit;

  std::vector<Actor> actors;
  double fps = 24;
  std::vector<Repertoire> repertoires;  ///< Of the scene's models that have one.

  bool automatic_camera = false;
  bool studio_lights = false;
  /// Whether the environment is that of stage/photo_studio.hpp, which turns with the camera.
  bool photo_studio = false;
  /// Whether the last light is that of stage/indoors.hpp, which goes from room to room with the camera.
  bool indoor_lamp = false;
  /// The vertical of an automatic camera, whose own `up` differs in a view from the top.
  Vec3 up_axis{0, 1, 0};
};

/// From the space of one motion to the world's.
Transform motion_space(const Animation& animation, std::size_t motion, double frame);

/// From the space of each motion to the world's.
std::vector<Transform> motion_spaces(const Animation& animation, double frame);

/// Sets the objects that move for `frame`. `span` is as for move_particles. Throws Error.
void pose_objects(const Animation& animation, double frame, std::vector<Object>& objects, double span = 0);

/// Sets the camera, the objects and the lights that move for `frame`.
void apply_animation(const Animation& animation, double frame, SceneDescription& scene);

}  // namespace glint
