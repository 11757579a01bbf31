#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/float_vector.hpp"
#include "prepare/hot_spots.hpp"
#include "prepare/sky_guide.hpp"

namespace glint {

/// What a trial path finds at a matte hit. Light is a mean over the channels, of what a white surface would
/// show.
struct SurveyStep {
  Vec3f point, normal;
  std::uint8_t side = 0;  ///< Twice the axis that its normal is nearest to, plus 1 if it points down that.
  bool escaped = false;   ///< Its bounce hit nothing.
  std::uint16_t bounce_bin = 0;
  float lamps = 0, lamps_offered = 0;  ///< By shadow rays, with and without what is in the way.
  float sky = 0;                       ///< By a shadow ray.
  // By the bounce through `bounce_bin`:
  Vec3f bounce;
  float reach = 0, density = 0;      ///< As in Flash.
  float met_lamps = 0, met_sky = 0;  ///< What it met itself.
  float even = 0;                    ///< What it would bring if the light were 1 from all sides.
  float chance = 1;                  ///< That it had of being traced. What it brings is divided by this.
  float mirrored = 0;                ///< What it met by way of mirrors and glass.
  float onward = 0;   ///< How much of the light at the next step comes back. 0 if there is none.
  float relayed = 0;  ///< What the shadow rays of that step bring back.
};

/// The steps of some trial paths, which follow each other, and those of their rays that reached the sky.
struct SurveyRun {
  struct SkyRay {
    Vec3f direction;
    float light;
    std::uint32_t step;
    std::uint16_t bin;
  };

  std::vector<SurveyStep> steps;
  std::vector<SkyRay> skies;
};

/// Where light comes from, for each region of a scene's surfaces, as learnt from trial paths. It only steers
/// samples, so its errors cost noise and never change the mean. After Dahm and Keller, "Learning Light
/// Transport the Reinforced Way", 2017, and Muller et al., "Practical Path Guiding", 2017.
struct LightField {
  struct Region {
    float bounce_share = 0;                 ///< Of diffuse bounces, that follow its directions.
    float sky_chance = 1, lamp_chance = 1;  ///< That a shadow ray is worth sending.
    float total = 0;                        ///< Its mean light.
    /// The mean square of what a bounce brings, on a scale on which that is mostly near the mean itself.
    float promise = 0;
    std::array<float, most_hot_spots> spot_shares{};  ///< Of diffuse bounces, that aim at each hot spot.
  };

  /// A grid of cubes. Each has a region for each SurveyStep::side.
  Vec3f corner;
  float cells_per_unit = 0;
  Vector3<int> cells;
  std::vector<std::uint16_t> region_of_cell;  ///< By side, then z, y and x.

  /// For each region. The first stands for all that is unknown, and has no directions.
  std::vector<Region> regions;
  Buffer<DirectionTable> bounces;
  SkyGuide sky;
  std::vector<HotSpot> hot_spots;

  bool empty() const { return regions.empty(); }
};

/// Empty if there are too few steps to learn from.
LightField learn_light_field(std::span<const SurveyRun> runs);

}  // namespace glint
