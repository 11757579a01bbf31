#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "base/float_vector.hpp"

namespace glint {
struct SceneTables;
}

// What volumes do to a single ray. The scene must have some.
namespace glint::volumes {

struct Body;

/// A piece of a ray that crosses no surface, in render space.
struct Ray {
  Vec3f origin, direction;  ///< The direction has unit length.
  float start, end;
  std::uint32_t media;  ///< Its MediumStack.
};

/// As many random numbers as a ray needs (O'Neill, "PCG", 2014).
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed * 0x9E3779B97F4A7C15U) { roll(); }

  /// Strictly between 0 and 1.
  float roll() {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    const auto mixed = static_cast<std::uint32_t>((state_ >> 18 ^ state_) >> 27);
    return static_cast<float>(std::rotr(mixed, static_cast<int>(state_ >> 59)) >> 8 | 1) * 0x1p-24F;
  }
  Dice split(std::uint64_t which) const { return Dice((state_ ^ state_ >> 29) + which); }

 private:
  std::uint64_t state_;
};

// Tracking, for paths. It has noise, and no bias.

/// The random numbers of a flight. The same ones, on a ray that ends sooner, give the start of the same
/// flight.
struct Chances {
  Dice dice;
  Vec3f spread;    ///< Three that are well spread over a pixel's samples.
  Color channels;  ///< How likely each is to be followed.
};

struct Flown {
  float end;
  bool scatters = false;
  float anisotropy = 0;
  Color weight = Color::all(1);  ///< For the path, with the scattering.
  Color left = Color::all(1);    ///< The factor of that for the bodies which only absorb.
};

Flown fly(const SceneTables& tables, const Ray& ray, const Chances& chances);
Color tracked_transmittance(const SceneTables& tables, const Ray& ray, Dice dice);

/// The point that a path's ray has left, from which a shadow ray has sought the glow too.
struct Seeker {
  Vec3f point;
  /// Of the ray's direction. Below 0, all of the light counts; at 0, only what shadow rays cannot find.
  float density;
};

/// The light that volumes emit along the ray and that reaches its start. If an even medium may have ended the
/// ray, `channels` are the chances by which it did, and else black.
Color tracked_glow(const SceneTables& tables, const Ray& ray, const Seeker& seeker, Color channels,
                   Dice dice);

/// A place that glows, as a lamp.
struct Ember {
  Vec3f place;
  Color intensity;      ///< Over the chance of the place.
  float density = 0;    ///< Times the square of a distance, it stands for one by solid angle.
  float thickness = 0;  ///< As in Body.
  std::uint32_t body = 0;
};

/// One that is likely to matter at `point`, by five random numbers. Something must glow.
Ember pick_ember(const SceneTables& tables, Vec3f point, Vec2f which, Vec3f where);

// Marching, for Whitted and the guides. It has little or no noise.

/// `offset` is the place in each step that is looked at, from 0 to 1.
Color marched_transmittance(const SceneTables& tables, const Ray& ray, float offset);

/// All that lies along a ray.
class Sighting {
 public:
  /// A place at which to gather the light that is scattered into the ray.
  struct Point {
    float t, anisotropy;
    Color weight;  ///< As if it were the only one.
  };

  void look(const SceneTables& tables, const Ray& ray, float offset);
  /// At this share of `scattered`, which must not be black.
  Point point(float share) const;
  /// Where half of what volumes stop is gone, and the way that the density falls there: a unit vector, or 0.
  /// There must be something to stop.
  std::pair<float, Vec3f> middle(const Ray& ray) const;

  Color left;           ///< Of what lies behind.
  Color glow, ambient;  ///< Light that reaches the start.
  Color scattered;      ///< The share of light from everywhere that would.

 private:
  struct Step {
    const Body* body;
    float start, length;
    Color extinction, scattering, emission;
    float left_before = 1, scattered_until = 0;  ///< Means over the channels.
  };

  std::vector<Step> steps_;
};

}  // namespace glint::volumes
