#include "prepare/hot_spots.hpp"

#include <span>

#include "base/parallel.hpp"

namespace glint {
namespace {

/// Of the bounces, those that a spot is expected to get.
constexpr float aimed_share = 0.12F;
/// What the camera sees has a size of about 1.
constexpr float far_away = 1000;

/// The share of a flash's noise that aiming at the spot takes away.
float relief_of(const HotSpot& spot, const Flash& flash) {
  const float added = aimed_share * spot.density(flash.point, flash.direction);
  return added / (added + flash.density);
}

struct RatedSpot {
  HotSpot spot{};
  bool is_far = false;
  float gain = 0;

  /// Keeps the better of the two. The greatest flashes in a spot are no evidence for it: it was made for
  /// them.
  void try_spot(const HotSpot& other, bool far, std::span<const Flash> flashes) {
    float sum = 0, first = 0, second = 0;
    for (const Flash& flash : flashes) {
      const float own = flash.noise * relief_of(other, flash);
      sum += own;
      second = std::max(second, std::min(first, own));
      first = std::max(first, own);
    }
    if (sum - first - second > gain) *this = {other, far, sum - first - second};
  }

  /// Moves it to the middle of the flashes in and around it, and tries other sizes.
  void settle(std::span<const Flash> flashes) {
    Vec3f sum;
    float weights = 0;
    for (const Flash& flash : flashes) {
      const Vec3f place = flash.point + flash.direction * (is_far ? far_away : flash.reach);
      if (length(place - spot.center) > 1.5F * spot.radius) continue;
      sum += place * flash.noise;
      weights += flash.noise;
    }
    const HotSpot start{weights > 0 ? sum / weights : spot.center, spot.radius};
    for (const float factor : {0.7F, 1.0F, 1.4F})
      try_spot({start.center, start.radius * factor}, is_far, flashes);
  }
};

RatedSpot best_spot(std::span<const Flash> flashes) {
  std::vector<RatedSpot> tried(std::min<std::size_t>(flashes.size(), 48));
  parallel_chunks(tried.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    const Flash& seed = flashes[i * flashes.size() / tried.size()];
    for (const float sine : {0.02F, 0.06F, 0.18F}) {
      for (const float distance : {seed.reach, far_away})
        tried[i].try_spot({seed.point + seed.direction * distance, sine * distance}, distance == far_away,
                          flashes);
    }
  });
  RatedSpot best = std::ranges::max(tried, {}, &RatedSpot::gain);
  for (int round = 0; round < 4 && best.gain > 0; ++round) best.settle(flashes);
  return best;
}

}  // namespace

std::vector<HotSpot> find_hot_spots(std::vector<Flash> flashes, float all_noise) {
  constexpr std::size_t most_flashes = 1024;
  if (flashes.size() > most_flashes) {
    std::ranges::stable_sort(flashes, std::greater(), &Flash::noise);
    flashes.resize(most_flashes);
  }
  std::vector<HotSpot> spots;
  while (spots.size() < most_hot_spots && !flashes.empty()) {
    const RatedSpot best = best_spot(flashes);
    // Its bounces are taken from all other directions. The first must also pay for the time that aiming
    // takes.
    if (!(best.gain > (spots.empty() ? 1 : 0.5F) * aimed_share * all_noise)) break;
    all_noise -= best.gain;
    // The rim of what shines lies a little beyond the last flash.
    const HotSpot& spot = spots.emplace_back(HotSpot{best.spot.center, 1.2F * best.spot.radius});
    for (Flash& flash : flashes) {
      flash.noise *= 1 - relief_of(spot, flash);
      flash.density += aimed_share * spot.density(flash.point, flash.direction);
    }
  }
  return spots;
}

}  // namespace glint
