#include "prepare/photon_map.hpp"

#include <array>
#include <bit>
#include <numeric>

#include "base/parallel.hpp"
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
  const double wanted = std::max(48.0, std::sqrt(static_cast<double>(counted)) / 2);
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

PhotonMap::PhotonMap(PhotonRuns runs, std::uint32_t sets, float radius, float widest) : sets_(sets) {
  std::size_t count = 0;
  for (const std::vector<Photon>& run : runs) count += run.size();
  if (count == 0) return;
  radius_ = std::max(radius > 0 ? radius : std::min(radius_for_density(runs, count), widest), 1e-6F);
  bucket_starts_.resize(std::bit_ceil(std::max<std::size_t>(count, sets_)) + 1);
  std::vector<std::vector<std::uint32_t>> buckets(runs.size());
  parallel_chunks(runs.size(), 1, [&](std::size_t run, std::size_t /*end*/) {
    buckets[run].reserve(runs[run].size());
    for (const Photon& photon : runs[run])
      buckets[run].push_back(
          static_cast<std::uint32_t>(first_bucket_of(cell_at(photon.position)) + photon.set));
  });
  // Each bucket's start lies one place late, until filling it has moved that on to the next one's start.
  for (const std::vector<std::uint32_t>& run : buckets) {
    for (const std::uint32_t bucket : run) ++bucket_starts_[bucket + 1];
  }
  std::exclusive_scan(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin(), 0U);
  for (std::vector<std::uint32_t>& run : buckets) {
    stop_if_asked();
    for (std::uint32_t& bucket : run) bucket = bucket_starts_[bucket + 1]++;
  }
  photons_ = Buffer<Photon>(count, Pages::small);
  positions_ = Buffer<Vec3f>(count, Pages::small);
  parallel_chunks(runs.size(), 1, [&](std::size_t run, std::size_t /*end*/) {
    for (std::size_t i = 0; i < runs[run].size(); ++i) {
      photons_[buckets[run][i]] = runs[run][i];
      positions_[buckets[run][i]] = runs[run][i].position;
    }
  });
}

PhotonMap::Cell PhotonMap::cell_at(Vec3f point) const {
  const auto index = [per_cell = 0.5 / radius_](float place) {
    const double scaled = std::max(-1e18, std::min(1e18, place * per_cell));
    const auto whole = static_cast<std::int64_t>(scaled);
    return whole - (static_cast<double>(whole) > scaled ? 1 : 0);
  };
  return {index(point.x), index(point.y), index(point.z)};
}

std::size_t PhotonMap::first_bucket_of(Cell cell) const {
  const std::uint64_t code = static_cast<std::uint64_t>(cell.x) * 0x9E3779B97F4A7C15U +
                             static_cast<std::uint64_t>(cell.y) * 0xC2B2AE3D27D4EB4FU +
                             static_cast<std::uint64_t>(cell.z) * 0xD6E8FEB86659FD93U;
  return (code >> 32) & (bucket_starts_.size() - 1 - sets_);
}

PhotonMap::Gathered PhotonMap::gather(Vec3f point, Vec3f normal, std::uint32_t sample_index,
                                      double random) const {
  if (empty()) return {};
  // A pixel's samples together still read many hundreds.
  constexpr std::uint32_t most_read = 128;
  const std::uint32_t set = sample_index & (sets_ - 1);
  const float square_radius = radius_ * radius_;
  const Cell corner = cell_at(point - Vec3f::all(radius_));
  std::array<std::pair<std::uint32_t, std::uint32_t>, 8> ranges;
  std::uint32_t filled = 0, all = 0;
  for (int i = 0; i < 8; ++i) {
    const std::uint32_t* start =
        &bucket_starts_[first_bucket_of(corner + Cell{i & 1, i >> 1 & 1, i >> 2}) + set];
    const std::pair range(start[0], start[1]);
    if (range.first == range.second ||
        std::find(ranges.begin(), ranges.begin() + filled, range) != ranges.begin() + filled)
      continue;
    ranges[filled++] = range;
    all += range.second - range.first;
  }
  if (all == 0) return {};

  // An odd stride avoids the sampler's patterns.
  const std::uint32_t stride = (all + most_read - 1) / most_read | 1;
  std::uint32_t skipped = std::min(static_cast<std::uint32_t>(random * stride), stride - 1);
  random = std::clamp(random * stride - skipped, 1e-9, 1.0);
  std::array<std::uint32_t, most_read + 1> near;
  std::size_t found = 0;
  for (const auto& [begin, end] : std::span(ranges).first(filled)) {
    std::uint32_t k = begin + skipped;
    for (; k < end; k += stride) {
      const Vec3f offset = positions_[k] - point;
      near[found] = k;
      found += dot(offset, offset) < square_radius ? 1 : 0;
    }
    skipped = k - end;
  }

  Color total;
  const Photon* chosen = nullptr;
  double threshold = 0, chosen_at = 0;
  for (const std::uint32_t k : std::span(near).first(found)) {
    const Photon& photon = photons_[k];
    const Vec3f offset = photon.position - point;
    const float left = square_radius - dot(offset, offset);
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
  // Epanechnikov's kernel integrates to half the disc's area.
  return {total * (2 * static_cast<float>(sets_) * static_cast<float>(stride) /
                   (static_cast<float>(pi) * square_radius)),
          chosen};
}

PhotonMap::Gathered PhotonMaps::gather(Vec3f point, Vec3f normal, std::uint32_t sample_index, float random,
                                       float blend) const {
  for (const Part& part : parts) {
    if (length(point - part.center) >= (0.75F + 0.15F * blend) * part.radius) continue;
    PhotonMap::Gathered all;
    for (const PhotonMap& map : part.maps) {
      const auto [density, chosen] = map.gather(point, normal, sample_index, random);
      all.density += density;
      // Each choice takes further digits.
      blend = 32 * blend - std::floor(32 * blend);
      if (all.chosen == nullptr || blend * mean(all.density) < mean(density)) all.chosen = chosen;
    }
    return all;
  }
  return whole.gather(point, normal, sample_index, random);
}

}  // namespace glint
