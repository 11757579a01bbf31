#include "bvh/split.hpp"

#include <algorithm>
#include <array>

#include "base/parallel.hpp"

namespace glint {
namespace {

constexpr int max_bins = 32;
/// Larger clusters are binned and partitioned by several threads, in runs of this size.
constexpr std::size_t parallel_run = 1 << 16;

/// The cost of testing one primitive, where testing one more box costs 1.
float primitive_cost(PrimitiveKind kind) { return kind == instance_kind ? 1000 : shape_traits[kind].cost; }

struct BinGrid {
  int size;
  Float4 start, scale;

  explicit BinGrid(const Cluster& cluster)
      : size(static_cast<int>(std::min<std::size_t>(max_bins, 4 + cluster.references.size() / 8))),
        start(cluster.centers.low) {
    const Float4 extent = cluster.centers.high - start;
    scale = extent > 1e-30F ? (0.999F * static_cast<float>(size)) / extent : Float4{};
  }
  Int4 bins_of(const Reference& reference) const {
    return __builtin_convertvector((reference.box.twice_center() - start) * scale, Int4);
  }
};

/// One bin of each axis, or all those on one side of a cut. Its size is a power of two, for quick addressing.
struct alignas(64) Bin {
  Box boxes[3];
  Int4 counts;

  void clear() {
    boxes[0] = boxes[1] = boxes[2] = Box::empty();
    counts = Int4{};
  }
  void include(const Bin& other) {
    boxes[0].include(other.boxes[0]);
    boxes[1].include(other.boxes[1]);
    boxes[2].include(other.boxes[2]);
    counts += other.counts;
  }
  /// Area times count for each axis; NaN where it is empty.
  Float4 costs() const {
    const Float4 a = boxes[0].high - boxes[0].low, b = boxes[1].high - boxes[1].low,
                 c = boxes[2].high - boxes[2].low;
    // In this form each vector is one shuffle of two others.
    const Float4 xy{a[0], b[0], a[1], b[1]}, zw{a[2], b[2], a[3], b[3]};
    const Float4 x{xy[0], xy[1], c[0], c[0]}, y{xy[2], xy[3], c[1], c[1]}, z{zw[0], zw[1], c[2], c[2]};
    return (x * y + y * z + z * x) * __builtin_convertvector(counts, Float4);
  }
};

using Bins = std::array<Bin, max_bins>;

void fill_bins(const BinGrid& grid, std::span<const Reference> references, Bins& bins) {
  for (int bin = 0; bin < grid.size; ++bin) bins[bin].clear();
  // Neighbours often share a bin, so each must wait for the address of the one before. Hence those come
  // first.
  constexpr std::size_t block = 64;
  for (std::size_t start = 0; start < references.size(); start += block) {
    const std::span<const Reference> part =
        references.subspan(start, std::min(block, references.size() - start));
    Int4 offsets[block];
    for (std::size_t i = 0; i < part.size(); ++i) offsets[i] = grid.bins_of(part[i]) * int{sizeof(Bin)};
    for (std::size_t i = 0; i < part.size(); ++i) {
      const Float4 low = part[i].box.low, high = part[i].box.high;
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis) {
        Bin& bin = *reinterpret_cast<Bin*>(reinterpret_cast<std::byte*>(&bins) + offsets[i][axis]);
        bin.boxes[axis].include(Box{low, high});
        ++bin.counts[axis];
      }
    }
  }
}

struct Cut {
  int axis = -1;  ///< Negative if all centres coincide.
  int first_right_bin = 0;
  float cost = std::numeric_limits<float>::infinity();
};

Cut cheapest_cut(const BinGrid& grid, std::span<const Reference> references) {
  Bins bins;
  if (references.size() <= parallel_run) {
    fill_bins(grid, references, bins);
  } else {
    std::vector<Bins> parts((references.size() + parallel_run - 1) / parallel_run);
    parallel_chunks(references.size(), parallel_run, [&](std::size_t begin, std::size_t end) {
      fill_bins(grid, references.subspan(begin, end - begin), parts[begin / parallel_run]);
    });
    fill_bins(grid, {}, bins);
    for (const Bins& part : parts) {
      for (int bin = 0; bin < grid.size; ++bin) bins[bin].include(part[bin]);
    }
  }

  Float4 right_costs[max_bins];
  Bin side;
  side.clear();
  for (int bin = grid.size - 1; bin > 0; --bin) {
    side.include(bins[bin]);
    right_costs[bin] = side.costs();
  }
  side.clear();
  Float4 best_cost = Box::empty().low;
  Int4 best_bin{};
  for (int bin = 1; bin < grid.size; ++bin) {
    side.include(bins[bin - 1]);
    const Float4 cost = side.costs() + right_costs[bin];
    best_bin = cost < best_cost ? Int4{} + bin : best_bin;
    best_cost = lane_min(cost, best_cost);
  }
  Cut cut;
  for (int axis = 0; axis < 3; ++axis) {
    if (best_cost[axis] < cut.cost) cut = {axis, best_bin[axis], best_cost[axis]};
  }
  return cut;
}

template <typename GoesLeft>
std::array<Cluster, 2> partition_run(std::span<Reference> references, GoesLeft goes_left) {
  Cluster left, right;
  Reference* low = references.data();
  Reference* high = low + references.size();
  for (;;) {
    while (low < high && goes_left(*low)) left.include(*low++);
    while (low < high && !goes_left(high[-1])) right.include(*--high);
    if (low == high) break;
    std::swap(*low, *--high);
    left.include(*low++);
    right.include(*high);
  }
  left.references = references.first(low - references.data());
  right.references = references.subspan(low - references.data());
  return {left, right};
}

/// Partitions runs side by side, then swaps what lies on the wrong side of the whole's middle.
template <typename GoesLeft>
std::array<Cluster, 2> partition_cluster(std::span<Reference> references, GoesLeft goes_left) {
  if (references.size() <= parallel_run) return partition_run(references, goes_left);
  std::vector<std::array<Cluster, 2>> parts((references.size() + parallel_run - 1) / parallel_run);
  parallel_chunks(references.size(), parallel_run, [&](std::size_t begin, std::size_t end) {
    parts[begin / parallel_run] = partition_run(references.subspan(begin, end - begin), goes_left);
  });
  Cluster left, right;
  std::size_t left_size = 0;
  for (const auto& part : parts) {
    left.include(part[0]);
    right.include(part[1]);
    left_size += part[0].references.size();
  }
  for (std::size_t front = 0, back = parts.size() - 1; front < back;) {
    std::span<Reference>& too_early = parts[front][1].references;
    std::span<Reference>& too_late = parts[back][0].references;
    const std::size_t size = std::min(too_early.size(), too_late.size());
    std::ranges::swap_ranges(too_early.first(size), too_late.last(size));
    too_early = too_early.subspan(size);
    too_late = too_late.first(too_late.size() - size);
    if (too_early.empty()) {
      ++front;
    } else {
      --back;
    }
  }
  left.references = references.first(left_size);
  right.references = references.subspan(left_size);
  return {left, right};
}

}  // namespace

Cluster Cluster::of(std::span<Reference> references) {
  return partition_cluster(references, [](const Reference& /*reference*/) { return true; })[0];
}

std::optional<float> leaf_cost(std::span<const Reference> references) {
  const PrimitiveKind kind = references[0].kind();
  const auto same_kind = [kind](const Reference& reference) { return reference.kind() == kind; };
  if (references.size() > max_leaf_size || !std::ranges::all_of(references, same_kind)) return std::nullopt;
  return static_cast<float>(references.size()) * primitive_cost(kind);
}

bool split_cluster(const Cluster& cluster, bool balanced, Cluster& left, Cluster& right) {
  const std::span<Reference> references = cluster.references;
  if (references.size() == 1) return false;
  const std::optional<float> as_leaf = leaf_cost(references);
  const float cost = primitive_cost(references[0].kind());
  if (as_leaf && *as_leaf <= 1 + cost) return false;

  const BinGrid grid(cluster);
  const Cut cut = balanced ? Cut{} : cheapest_cut(grid, references);
  const float area = cluster.bounds.half_area();
  if (as_leaf && *as_leaf * area <= area + cost * cut.cost) return false;

  std::array<Cluster, 2> halves;
  if (cut.axis >= 0) {
    // The arithmetic of BinGrid::bins_of, on one axis.
    halves = partition_cluster(
        references, [axis = cut.axis, start = grid.start[cut.axis], scale = grid.scale[cut.axis],
                     limit = static_cast<float>(cut.first_right_bin)](const Reference& reference) {
          return (reference.box.low[axis] + reference.box.high[axis] - start) * scale < limit;
        });
  } else {
    const std::size_t middle = references.size() / 2;
    halves = {Cluster::of(references.first(middle)), Cluster::of(references.subspan(middle))};
  }
  left = halves[0];
  right = halves[1];
  return true;
}

}  // namespace glint
