#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/float_vector.hpp"
#include "base/memory.hpp"

namespace glint {

/// What a trial path finds at a matte hit. Light is a mean over the channels, of what a white surface would
/// show.
struct SurveyStep {
  Vec3f point;
  std::uint8_t side = 0;  ///< Twice the axis that its normal is nearest to, plus 1 if it points down that.
  bool escaped = false;   ///< Its bounce hit nothing.
  std::uint16_t bounce_bin = 0, sky_bin = 0;
  float lamps = 0, lamps_offered = 0;  ///< By shadow rays, with and without what is in the way.
  float sky = 0;                       ///< By a shadow ray through `sky_bin`.
  // By the bounce through `bounce_bin`:
  float met_lamps = 0, met_sky = 0;  ///< What it met itself.
  float mirrored = 0;                ///< What it met by way of mirrors and glass.
  float onward = 0;  ///< How much of the light at the next step comes back. 0 if there is none.
};

/// Where light comes from, for each region of a scene's surfaces, as learnt from trial paths. It only steers
/// samples, so its errors cost noise and never change the mean. After Dahm and Keller, "Learning Light
/// Transport the Reinforced Way", 2017, and Muller et al., "Practical Path Guiding", 2017.
struct LightField {
  /// Directions fall into a grid of this many bins a side, on an unfolded octahedron.
  static constexpr int side = 20, bins = side * side;
  /// Chances are multiples of one over this, so that a bin is picked by one lookup.
  static constexpr int slots = 1024;

  struct Directions {
    std::array<std::uint16_t, slots> bin_of_slot;
    std::array<std::uint16_t, bins> slots_of_bin;
  };

  struct Region {
    float bounce_share = 0;                 ///< Of diffuse bounces, that follow its directions.
    float sky_chance = 1, lamp_chance = 1;  ///< That a shadow ray is worth sending.
    float indirect = 0, total = 0;          ///< Its mean light.
  };

  /// A grid of cubes. Each has a region for each SurveyStep::side.
  Vec3f corner;
  float cells_per_unit = 0;
  Vector3<int> cells;
  std::vector<std::uint16_t> region_of_cell;  ///< By side, then z, y and x.

  /// For each region. The first stands for all that is unknown, and has no directions.
  std::vector<Region> regions;
  Buffer<Directions> bounces, skies;

  bool empty() const { return regions.empty(); }
};

/// The steps of a path follow each other in one of the runs. Empty if there are too few to learn from.
LightField learn_light_field(std::span<const std::vector<SurveyStep>> runs);

}  // namespace glint
