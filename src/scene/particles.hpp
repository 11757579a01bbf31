#pragma once

#include "scene/keyframes.hpp"

namespace glint {

/// What makes particles and moves them. Times are in seconds, from frame 1.
struct ParticleSystem {
  /// Where they are born: evenly within a box, a ball or a disc.
  struct Source {
    enum class Type { box, sphere, disc };
    Type type = Type::box;
    Vec3 center;
    Vec3 half_size;  ///< Box.
    double radius = 0;
    Vec3 normal{0, 1, 0};
  };

  Source source;
  int count = 1000;  ///< Alive at once: each is born anew as it dies.
  std::uint32_t seed = 0;
  double least_life = 1, most_life = 1;
  std::optional<double> start, stop;  ///< Of births.
  bool burst = false;                 ///< Whether all are born once, at the start.
  /// Whether they move in the world's space once born, and not with their object.
  bool in_world = false;

  Vec3 velocity;
  double spread = 0;        ///< The half-angle in degrees of the cone of their directions.
  double speed_spread = 0;  ///< The share by which a speed may be less or more.
  Vec3 gravity{0, -9.81, 0};
  double drag = 0;  ///< The rate at which they take on the wind's velocity.
  Vec3 wind;
  double flutter = 0;           ///< How far they sway across the way of gravity.
  std::optional<double> floor;  ///< The height, against gravity, at which they land.
  double bounce = 0;            ///< The share of their speed that they keep there.

  /// Diameters and colours at even steps from birth to death. There may be no colours.
  std::vector<double> sizes{0.05};
  std::vector<Color> colors;
  double size_spread = 0;
  double trail = 0;  ///< How much of its past way each draws.

  /// How many materials stand for its colours, at even steps of a life.
  std::uint32_t shades() const { return colors.size() > 1 ? 129 : 1; }
  /// `base` in one of them.
  Material shaded(const Material& base, std::uint32_t shade) const;
  /// That one particle may be drawn with.
  int most_balls() const;
};

/// Gives each Particles its swarm for `frame`. The objects' transforms must be those of that frame. With a
/// `span` of frames around it, the swarms have drifts.
void move_particles(const Animation& animation, double frame, std::vector<Object>& objects, double span = 0);

/// Frames that show the whole life of every system, if there is any.
std::optional<FrameRange> frames_of_particles(std::span<const Object> objects, double fps);

/// Adds objects that reach about as far as the particles do in any frame, for framing.
void sweep_particles(const Animation& animation, std::span<const Object> objects, std::vector<Object>& sweep);

}  // namespace glint
