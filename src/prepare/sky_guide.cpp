#include "prepare/sky_guide.hpp"

#include "base/parallel.hpp"

namespace glint {
namespace {

/// An even choice of the rays, in which each counts by its share of its region's light.
std::vector<Escape> choose_escapes(std::span<const RegionSky> regions) {
  constexpr double wanted = 4096;
  const auto each_ray = [&](const auto& visit) {
    for (const RegionSky& region : regions) {
      for (const RegionSky::Ray& ray : region.rays) {
        visit(ray, double{ray.light} / region.total);
      }
    }
  };
  double total = 0, so_far = 0;
  each_ray([&](const Escape& /*ray*/, double share) { total += share; });
  std::vector<Escape> escapes;
  each_ray([&](const Escape& ray, double share) {
    so_far += std::min(share / total * wanted, 1.0);
    if (so_far >= static_cast<double>(escapes.size() + 1)) escapes.push_back(ray);
  });
  return escapes;
}

std::vector<Vec3f> choose_normals(std::span<const RegionSky> regions) {
  std::vector<Vec3f> normals;
  for (const RegionSky& region : regions) {
    for (std::size_t i = 0; i < region.spots.size(); i += regions.size() / 16 + 1)
      normals.push_back(region.spots[i].normal);
  }
  return normals;
}

void describe_sky(const RegionSky& region, std::size_t index, SkyGuide& guide) {
  const std::vector<Opening>& openings = guide.openings;
  std::array<float, most_openings> lights{}, views{};
  DirectionTable::Histogram elsewhere{};
  float all = 0, through = 0, all_views = 0;
  for (const RegionSky::Ray& ray : region.rays) {
    all += ray.light;
    const auto crossed = std::ranges::find_if(
        openings, [&](const Opening& each) { return each.lets_out(ray.point, ray.direction); });
    (crossed != openings.end() ? lights[crossed - openings.begin()] : elsewhere[ray.bin]) += ray.light;
  }
  for (std::size_t i = 0; i < openings.size(); ++i) {
    for (const auto& [point, normal] : region.spots) views[i] += openings[i].view_from(point, normal);
    through += lights[i];
    all_views += views[i];
  }
  if (!(all > 0 && std::isfinite(all))) return;
  float share = 0;
  if (through > 0 && all_views > 0) {
    share = through / all;
    // No opening is ruled out by the few rays of one region.
    constexpr float doubt = 0.03F;
    for (std::size_t i = 0; i < openings.size(); ++i) {
      const float view = views[i] / all_views + doubt * doubt;
      guide.brightness[index * openings.size() + i] = lights[i] / through / view + doubt;
    }
  }
  // Bounces find a small rest well enough.
  if (share < 0.85F && guide.directions[index].fill(blurred(elsewhere, 0.2F)))
    guide.opening_shares[index] = share;
}

}  // namespace

SkyGuide learn_sky_guide(std::span<const RegionSky> regions, Vec3f low, Vec3f high) {
  SkyGuide guide{find_openings(choose_escapes(regions), choose_normals(regions), low, high)};
  guide.opening_shares.resize(regions.size(), 1);
  guide.directions = Buffer<DirectionTable>(regions.size());
  guide.brightness.resize(regions.size() * guide.openings.size());
  parallel_chunks(regions.size(), 8, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) describe_sky(regions[i], i, guide);
  });
  return guide;
}

}  // namespace glint
