#include "prepare/photon_map.hpp"

#include <array>
#include <bit>
#include <numeric>

#include "base/float4.hpp"
#include "base/parallel.hpp"
#include "base/stop.hpp"

namespace glint {
namespace {

using PhotonRuns = std::span<const std::vector<Photon>>;

/// A radius that holds about `wanted` photons or more, around three quarters of them.
float radius_for_density(PhotonRuns runs, std::size_t all) {
  std::vector<std::size_t> counts(runs.size());
  parallel_chunks(runs.size(), 1, [&](std::size_t run, std::size_t /*end*/) {
    counts[run] = std::ranges::count_if(runs[run], &Photon::typical);
  });
  const bool choosy = std::reduce(counts.begin(), counts.end()) > all / 64;
  if (!choosy) std::ranges::transform(runs, counts.begin(), std::ranges::size);
  const std::size_t counted = std::reduce(counts.begin(), counts.end());
  const double wanted = std::max(48.0, std::sqrt(static_cast<double>(counted)) / 2);
  // Measured among a few thousand, and scaled as on a surface. An odd stride avoids the sampler's patterns.
  constexpr std::size_t neighbours = 8;
  const std::size_t stride = counted / 8192 | 1;
  std::vector<Vec3f> few((counted + stride - 1) / stride);
  std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), std::size_t{0});
  parallel_chunks(runs.size(), 1, [&](std::size_t run, std::size_t /*end*/) {
    std::size_t met = counts[run], next = (met + stride - 1) / stride;
    for (const Photon& photon : runs[run]) {
      if ((photon.typical || !choosy) && met++ == next * stride) few[next++] = photon.position;
    }
  });
  const std::size_t step = few.size() / 128 | 1;
  std::vector<float> reaches((few.size() + step - 1) / step);
  parallel_chunks(reaches.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    std::vector<float> squares(few.size()), nearest(std::min(neighbours + 1, few.size()));
    std::ranges::transform(few, squares.begin(),
                           [own = few[i * step]](Vec3f other) { return dot(other - own, other - own); });
    std::ranges::partial_sort_copy(squares, nearest);
    reaches[i] = nearest.back();
  });
  std::ranges::sort(reaches);
  return static_cast<float>(
      std::sqrt(reaches[reaches.size() * 3 / 4] * wanted / static_cast<double>(neighbours * stride)));
}

[[gnu::always_inline]] inline float sum_of_four(Float4 values) {
  return (values[0] + values[1]) + (values[2] + values[3]);
}

/// One term of four running sums, by its size: four times its row, plus its lane.
[[gnu::always_inline]] inline std::uint32_t pick_term(std::span<const Float4> so_far, float random) {
  const Float4 sums = so_far.back();
  const std::array before{0.0F, sums[0], sums[0] + sums[1], sums[0] + sums[1] + sums[2]};
  float mark = random * (before[3] + sums[3]);
  const int lane = int{mark >= before[1]} + int{mark >= before[2]} + int{mark >= before[3]};
  mark = std::min(mark - before[lane], 0.9999F * sums[lane]);
  // A binary search with no branch to mispredict.
  std::size_t row = 0;
  for (std::size_t left = so_far.size(); left > 1; left -= left / 2)
    row += left / 2 * static_cast<std::size_t>(so_far[row + left / 2 - 1][lane] <= mark);
  return static_cast<std::uint32_t>(4 * row + lane);
}

}  // namespace

PhotonMap::PhotonMap(PhotonRuns runs, std::uint32_t sets, float radius, float widest) : sets_(sets) {
  std::size_t count = 0;
  for (const std::vector<Photon>& run : runs) count += run.size();
  if (count == 0) return;
  radius_ = std::max(radius > 0 ? radius : std::min(radius_for_density(runs, count), widest), 1e-6F);
  bucket_starts_.resize(std::bit_ceil(std::max<std::size_t>(count, std::size_t{8} * sets_)) + 1);
  occupied_.resize(bucket_starts_.size() - 1);
  struct Filing {
    std::uint32_t code, place;  ///< The place is first that of its bucket.
  };
  std::vector<std::vector<Filing>> filings(runs.size());
  parallel_chunks(runs.size(), 1, [&](std::size_t run, std::size_t /*end*/) {
    filings[run].reserve(runs[run].size());
    for (const Photon& photon : runs[run]) {
      const std::size_t code = code_of(cell_at(photon.position));
      filings[run].push_back(
          {static_cast<std::uint32_t>(code), static_cast<std::uint32_t>(bucket_of(code, photon.set))});
    }
  });
  // Each bucket's start lies one place late, until filling it has moved that on to the next one's start.
  for (const std::vector<Filing>& run : filings) {
    for (const auto& [code, bucket] : run) {
      occupied_[code] = true;
      ++bucket_starts_[bucket + 1];
    }
  }
  std::exclusive_scan(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin(), 0U);
  for (std::vector<Filing>& run : filings) {
    stop_if_asked();
    for (Filing& filing : run) filing.place = bucket_starts_[filing.place + 1]++;
  }
  quads_ = Buffer<Quad>((count + 3) / 4, Pages::small);
  arrivals_ = Buffer<Arrival>(4 * quads_.size(), Pages::small);
  parallel_chunks(runs.size(), 1, [&](std::size_t run, std::size_t /*end*/) {
    for (std::size_t i = 0; i < runs[run].size(); ++i) {
      const Photon& photon = runs[run][i];
      const std::uint32_t place = filings[run][i].place;
      Quad& quad = quads_[place / 4];
      for (int axis = 0; axis < 3; ++axis) {
        quad.position[axis][place % 4] = photon.position[axis];
        quad.normal[axis][place % 4] = photon.normal[axis];
        quad.power[axis][place % 4] = photon.power[axis];
      }
      arrivals_[place] = {photon.to_light, photon.can_be_hit};
    }
  });
}

Photon PhotonMap::photon(std::uint32_t index) const {
  const Quad& quad = quads_[index / 4];
  const auto own = [lane = index % 4](const float(&rows)[3][4]) {
    return Vec3f{rows[0][lane], rows[1][lane], rows[2][lane]};
  };
  return {.position = own(quad.position),
          .normal = own(quad.normal),
          .power = own(quad.power),
          .to_light = arrivals_[index].to_light,
          .can_be_hit = arrivals_[index].can_be_hit};
}

[[gnu::always_inline]] inline PhotonMap::Cell PhotonMap::cell_at(Vec3f point) const {
  const auto index = [per_cell = 0.5 / radius_](float place) {
    const double scaled = std::max(-1e18, std::min(1e18, place * per_cell));
    const auto whole = static_cast<std::int64_t>(scaled);
    return whole - (static_cast<double>(whole) > scaled ? 1 : 0);
  };
  return {index(point.x), index(point.y), index(point.z)};
}

[[gnu::always_inline]] inline std::size_t PhotonMap::code_of(Cell cell) const {
  const std::uint64_t code = static_cast<std::uint64_t>(cell.x) * 0x9E3779B97F4A7C15U +
                             static_cast<std::uint64_t>(cell.y) * 0xC2B2AE3D27D4EB4FU +
                             static_cast<std::uint64_t>(cell.z) * 0xD6E8FEB86659FD93U;
  const std::uint64_t parities = (cell.x & 1) | (cell.y & 1) << 1 | (cell.z & 1) << 2;
  return (code >> 32 << 3 | parities) & (bucket_starts_.size() - 2);
}

[[gnu::always_inline]] inline std::span<const PhotonMap::Range> PhotonMap::buckets_around(
    Vec3f point, std::uint32_t set, std::array<Range, 8>& ranges) const {
  const Cell corner = cell_at(point - Vec3f::all(radius_));
  std::array<std::size_t, 8> codes;
  std::size_t filled = 0;
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i) {
    const std::size_t code = code_of(corner + Cell{i & 1, i >> 1 & 1, i >> 2});
    codes[filled] = code;
    filled += occupied_[code] ? 1 : 0;
  }
  for (std::size_t i = 0; i < filled; ++i) {
    const std::uint32_t* start = &bucket_starts_[bucket_of(codes[i], set)];
    ranges[i] = {start[0], start[1]};
  }
  return std::span(ranges).first(filled);
}

PhotonMap::Gathered PhotonMap::gather(const Query& query) const {
  if (empty()) return {};
  // In quads. A pixel's samples together still read many hundreds of photons.
  constexpr std::uint32_t most_read = 32;
  const auto& [point, normal, sample_index, random, glancing] = query;
  const std::uint32_t budget = glancing ? most_read / 4 : most_read;
  std::array<Range, 8> room;
  const std::span<const Range> ranges = buckets_around(point, sample_index & (sets_ - 1), room);
  std::uint32_t all = 0;
  for (const auto& [begin, end] : ranges) all += (end + 3) / 4 - begin / 4;
  if (all == 0) return {};

  // An odd stride avoids the sampler's patterns.
  const std::uint32_t stride = (all + budget - 1) / budget | 1;
  const float scaled = random * static_cast<float>(stride);
  std::uint32_t skipped = std::min(static_cast<std::uint32_t>(scaled), stride - 1);
  const float choice = std::min(scaled - static_cast<float>(skipped), 0.9999F);
  struct Reading {
    std::uint32_t quad;
    Range photons;
  };
  std::array<Reading, most_read> readings;
  std::uint32_t size = 0;
  for (const Range& range : ranges) {
    std::uint32_t quad = range.begin / 4 + skipped;
    for (; 4 * quad < range.end; quad += stride) {
      readings[size++] = {quad, range};
      for (const float* row : {quads_[quad].position[0], quads_[quad].normal[1], quads_[quad].power[2]})
        __builtin_prefetch(row);
    }
    skipped = quad - (range.end + 3) / 4;
  }

  const float square_radius = radius_ * radius_, height = radius_ / 4;
  Float4 totals[3]{}, so_far[most_read];
  for (std::uint32_t i = 0; i < size; ++i) {
    const auto [begin, end] = readings[i].photons;
    const Quad& quad = quads_[readings[i].quad];
    const Float4 x = load_four(quad.position[0]) - point.x, y = load_four(quad.position[1]) - point.y,
                 z = load_four(quad.position[2]) - point.z;
    const Float4 left = square_radius - (x * x + y * y + z * z),
                 above = x * normal.x + y * normal.y + z * normal.z;
    const Float4 facing = load_four(quad.normal[0]) * normal.x + load_four(quad.normal[1]) * normal.y +
                          load_four(quad.normal[2]) * normal.z;
    const Int4 index = static_cast<int>(4 * readings[i].quad) + Int4{0, 1, 2, 3};
    // Photons on another surface face another way, or lie well above or below this one.
    const Int4 counts = (index >= static_cast<int>(begin)) & (index < static_cast<int>(end)) & (left > 0) &
                        (facing > 0.5F) & (above * above < height * height);
#pragma GCC unroll 3
    for (int channel = 0; channel < 3; ++channel)
      totals[channel] += counts ? load_four(quad.power[channel]) * left : Float4{};
    so_far[i] = totals[0] + totals[1] + totals[2];
  }

  if (!(sum_of_four(totals[0] + totals[1] + totals[2]) > 0)) return {};
  const std::uint32_t term = pick_term(std::span(so_far).first(size), choice);
  const std::uint32_t index = 4 * readings[term / 4].quad + term % 4;
  __builtin_prefetch(&arrivals_[index]);
  // Epanechnikov's kernel integrates to half the disc's area.
  const float scale = 2 * static_cast<float>(sets_ * stride) / (static_cast<float>(pi) * square_radius);
  return {
      Color{sum_of_four(totals[0]), sum_of_four(totals[1]), sum_of_four(totals[2])} / square_radius * scale,
      this, index};
}

PhotonMap::Gathered PhotonMaps::gather(const PhotonMap::Query& query, float blend) const {
  for (const Part& part : parts) {
    if (length(query.point - part.center) >= (0.75F + 0.15F * blend) * part.radius) continue;
    PhotonMap::Gathered all;
    for (const PhotonMap& map : part.maps) {
      const PhotonMap::Gathered own = map.gather(query);
      const Color density = all.density + own.density;
      // Each choice takes further digits.
      blend = 32 * blend - std::floor(32 * blend);
      if (all.map == nullptr || blend * mean(density) < mean(own.density)) all = own;
      all.density = density;
    }
    return all;
  }
  return whole.gather(query);
}

}  // namespace glint
