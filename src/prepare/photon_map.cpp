#include "prepare/photon_map.hpp"

#include <array>
#include <bit>
#include <numeric>

#include "base/stop.hpp"

namespace glint {
namespace {

using PhotonRuns = std::span<const std::vector<Photon>>;

template <typename Visit>
void for_each_photon(PhotonRuns runs, const Visit& visit) {
  for (const std::vector<Photon>& run : runs) {
    stop_if_asked();
    for (const Photon& photon : run) visit(photon);
  }
}

/// A radius that holds about `wanted` photons or more, around three quarters of them.
float radius_for_density(PhotonRuns runs, std::size_t all) {
  std::size_t typical = 0;
  for_each_photon(runs, [&](const Photon& photon) { typical += photon.typical ? 1 : 0; });
  const bool choosy = typical > all / 64;
  const std::size_t counted = choosy ? typical : all;
  const double wanted = std::max(16.0, std::sqrt(static_cast<double>(counted)) / 2);
  // Measured among a few thousand, and scaled as on a surface. An odd stride avoids the sampler's patterns.
  constexpr std::size_t neighbours = 8;
  const std::size_t stride = counted / 8192 | 1;
  std::vector<Vec3f> few;
  std::size_t met = 0;
  for_each_photon(runs, [&](const Photon& photon) {
    if ((photon.typical || !choosy) && met++ == few.size() * stride) few.push_back(photon.position);
  });
  std::vector<float> reaches, squares(few.size());
  for (std::size_t i = 0; i < few.size(); i += few.size() / 128 | 1) {
    std::ranges::transform(few, squares.begin(),
                           [&](Vec3f other) { return dot(other - few[i], other - few[i]); });
    const auto last = squares.begin() + static_cast<std::ptrdiff_t>(std::min(neighbours, few.size() - 1));
    std::ranges::nth_element(squares, last);
    reaches.push_back(*last);
  }
  std::ranges::sort(reaches);
  return static_cast<float>(
      std::sqrt(reaches[reaches.size() * 3 / 4] * wanted / static_cast<double>(neighbours * stride)));
}

}  // namespace

PhotonMap::PhotonMap(PhotonRuns runs, std::uint32_t sets, float radius) : sets_(sets) {
  std::size_t count = 0;
  for (const std::vector<Photon>& run : runs) count += run.size();
  if (count == 0) return;
  radius_ = std::max(radius > 0 ? radius : radius_for_density(runs, count), 1e-6F);
  const auto bucket = [&](const Photon& photon) { return bucket_of(cell_at(photon.position), photon.set); };
  bucket_starts_.resize(std::bit_ceil(count) + 1);
  // Each bucket's start lies one place late, until filling it has moved that on to the next one's start.
  for_each_photon(runs, [&](const Photon& photon) { ++bucket_starts_[bucket(photon) + 1]; });
  std::exclusive_scan(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin(), 0U);
  photons_ = Buffer<Photon>(count, Pages::small);
  for_each_photon(runs,
                  [&](const Photon& photon) { photons_[bucket_starts_[bucket(photon) + 1]++] = photon; });
}

PhotonMap::Cell PhotonMap::cell_at(Vec3f point) const {
  const Vec3 scaled = min(max(point.as<double>() / (2.0 * radius_), Vec3::all(-1e18)), Vec3::all(1e18));
  return Vec3{std::floor(scaled.x()), std::floor(scaled.y()), std::floor(scaled.z())}.as<std::int64_t>();
}

std::size_t PhotonMap::bucket_of(Cell cell, std::uint32_t set) const {
  std::uint64_t code = set;
  for (const std::int64_t index : {cell.x, cell.y, cell.z})
    code = (std::rotl(code, 23) + static_cast<std::uint64_t>(index)) * 0x9E3779B97F4A7C15U;
  return (code >> 32) & (bucket_starts_.size() - 2);
}

PhotonMap::Gathered PhotonMap::gather(Vec3f point, Vec3f normal, std::uint32_t sample_index,
                                      double random) const {
  const std::uint32_t set = sample_index % sets_;
  const float square_radius = radius_ * radius_;
  const Cell corner = cell_at(point - Vec3f::all(radius_));
  std::array<std::size_t, 8> buckets{};
  Color total;
  const Photon* chosen = nullptr;
  double threshold = 0, chosen_at = 0;
  for (int i = 0; i < 8; ++i) {
    buckets[i] = bucket_of(corner + Cell{i & 1, i >> 1 & 1, i >> 2}, set);
    if (std::find(buckets.begin(), buckets.begin() + i, buckets[i]) != buckets.begin() + i) continue;
    for (std::uint32_t k = bucket_starts_[buckets[i]]; k < bucket_starts_[buckets[i] + 1]; ++k) {
      const Photon& photon = photons_[k];
      const Vec3f offset = photon.position - point;
      const float left = square_radius - dot(offset, offset);
      if (left <= 0 || photon.set != set) continue;
      // Photons on another surface face another way, or lie well above or below this one.
      const bool same_surface =
          dot(photon.normal, normal) > 0.5F && std::abs(dot(offset, normal)) < radius_ / 4;
      if (!same_surface) continue;
      const double before = total.x + total.y + total.z;
      total += photon.power * (left / square_radius);
      // The choice so far stands until the sum has grown by one over a random number. What is left of that
      // number decides the next.
      const double after = total.x + total.y + total.z;
      if (after <= threshold) continue;
      if (chosen != nullptr)
        random = std::max((random * after / chosen_at - 1) * before / (after - before), 1e-9);
      chosen = &photon;
      chosen_at = after;
      threshold = after / random;
    }
  }
  // Epanechnikov's kernel integrates to half the disc's area.
  return {total * (2 * static_cast<float>(sets_) / (static_cast<float>(pi) * square_radius)), chosen};
}

}  // namespace glint
