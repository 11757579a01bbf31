#include "media/grid.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/stop.hpp"

namespace glint {
namespace {

void require_grid_sides(const std::array<std::int64_t, 3>& size, std::int64_t channels) {
  if (std::ranges::min(size) < 1 || std::ranges::max(size) > limits::grid_side) {
    fail("a grid of {} x {} x {} voxels; each side must be from 1 to {}", size[0], size[1], size[2],
         limits::grid_side);
  }
  if (channels != 1 && channels != 3) fail("a grid of {} channels; it must have 1 or 3", channels);
}

}  // namespace

Grid::Grid(Index first, Index end, int channels) : first_(first), last_(end), channels_(channels) {
  require_grid_sides({end[0] - first[0], end[1] - first[1], end[2] - first[2]}, channels);
  box = {Vec3(first[0], first[1], first[2]), Vec3(end[0], end[1], end[2])};
  for (int axis = 0; axis < 3; ++axis) node_counts_[axis] = (--last_[axis] >> 7) + 1;
  top_.resize(node_of(last_[0], last_[1], last_[2]) + 1);
  nodes_.resize(node_bricks);
  bricks_.emplace_back(channels);
}

std::size_t Grid::value_count(const std::array<std::int64_t, 3>& size, std::int64_t channels) {
  require_grid_sides(size, channels);
  const std::int64_t count = size[0] * size[1] * size[2] * channels;
  if (count > limits::grid_values) {
    fail("a grid of {} x {} x {} voxels is more than the limit of {} values", size[0], size[1], size[2],
         limits::grid_values);
  }
  return count;
}

Grid Grid::dense(Index size, int channels, std::span<const float> values) {
  const std::size_t count = value_count({size[0], size[1], size[2]}, channels);
  if (values.size() != count) fail("the grid needs {} values, but has {}", count, values.size());
  return dense(size, channels, [&](std::size_t place, std::span<float> out) {
    std::copy_n(&values[place], out.size(), out.begin());
  });
}

Grid Grid::dense(Index size, int channels, const std::function<void(std::size_t, std::span<float>)>& read) {
  value_count({size[0], size[1], size[2]}, channels);
  Grid grid({}, size, channels);
  // The rows of a line of bricks. Beyond the edge they repeat it, so that an even brick stays even.
  const std::ptrdiff_t run = std::ptrdiff_t{brick_side} * channels,
                       given = std::ptrdiff_t{size[0]} * channels, padded = (given + run - 1) / run * run;
  constexpr int rows_a_brick = brick_side * brick_side;
  std::vector<float> rows(rows_a_brick * padded), brick(rows_a_brick * run);
  for (int z = 0; z < size[2]; z += brick_side) {
    stop_if_asked();
    for (int y = 0; y < size[1]; y += brick_side) {
      for (int i = 0; i < rows_a_brick; ++i) {
        const std::size_t layer = std::min(z + i / brick_side, size[2] - 1);
        float* row = &rows[i * padded];
        read((layer * size[1] + std::min(y + i % brick_side, size[1] - 1)) * given, {row, row + given});
        for (std::ptrdiff_t k = given; k < padded; ++k) row[k] = row[k - channels];
      }
      for (int x = 0; x * run < padded; ++x) {
        for (int i = 0; i < rows_a_brick; ++i) std::copy_n(&rows[i * padded + x * run], run, &brick[i * run]);
        grid.set_brick({x, y / brick_side, z / brick_side}, brick);
      }
    }
  }
  return grid;
}

void Grid::set_brick(Index brick, std::span<const float> values) {
  const bool even = std::equal(values.begin() + channels_, values.end(), values.begin());
  std::vector<float> kept(values.begin(), even ? values.begin() + channels_ : values.end());
  float low = 0, high = 0;
  for (float& value : kept) {
    value = value == value ? std::clamp(value, -1e15F, 1e15F) : 0;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low == high) return;
  range_ = hull(range_, {low, high});

  const int x = brick[0] * brick_side, y = brick[1] * brick_side, z = brick[2] * brick_side;
  std::uint32_t& node = top_[node_of(x, y, z)];
  if (node == 0) {
    node = static_cast<std::uint32_t>(nodes_.size() / node_bricks);
    nodes_.resize(nodes_.size() + node_bricks);
  }
  if (kept != bricks_.back()) {
    stored_values_ += kept.size();
    bricks_.push_back(std::move(kept));
  }
  if (stored_values_ + nodes_.size() > limits::grid_values)
    fail("the grid stores more than the limit of {} values", limits::grid_values);
  nodes_[std::size_t{node} * node_bricks + place_in_node(x, y, z)] =
      static_cast<std::uint32_t>(bricks_.size() - 1);
}

void Grid::place_in(const Bounds& bounds) {
  placement = Transform::translation(bounds.low) *
              Transform::scaling(bounds.size().cwiseQuotient(box.size().eigen())) *
              Transform::translation(-box.low);
}

std::size_t Grid::bytes() const {
  return sizeof(float) * (stored_values_ + top_.size() + nodes_.size()) +
         sizeof(std::vector<float>) * bricks_.size();
}

Color Grid::at(Vec3f place) const {
  int low[3], high[3];
  float share[3];
  const double *from = box.low.data(), *to = box.high.data();
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    if (!(place[axis] >= from[axis] && place[axis] <= to[axis])) return {};
    const float within = std::clamp(nearest ? place[axis] : place[axis] - 0.5F,
                                    static_cast<float>(first_[axis]), static_cast<float>(last_[axis]));
    low[axis] = static_cast<int>(within);
    high[axis] = std::min(low[axis] + 1, last_[axis]);
    share[axis] = nearest ? 0 : within - static_cast<float>(low[axis]);
  }
  const auto blend = [&](const auto& corner) {
    const auto mix = [](float a, float b, float t) { return a + (b - a) * t; };
    return mix(mix(mix(corner(0), corner(1), share[0]), mix(corner(2), corner(3), share[0]), share[1]),
               mix(mix(corner(4), corner(5), share[0]), mix(corner(6), corner(7), share[0]), share[1]),
               share[2]);
  };
  if (channels_ == 1 && (low[0] & 7) < 7 && (low[1] & 7) < 7 && (low[2] & 7) < 7) {
    const std::vector<float>& brick = brick_of(low[0], low[1], low[2]);
    if (brick.size() == 1) return Color::all(brick[0]);
    const float* start = &brick[place_in_brick(low[0], low[1], low[2])];
    return Color::all(blend([&](int i) { return start[place_in_brick(i & 1, i >> 1 & 1, i >> 2)]; }));
  }
  const float* corners[8];
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i)
    corners[i] = voxel((i & 1 ? high : low)[0], (i & 2 ? high : low)[1], (i & 4 ? high : low)[2]);
  const auto channel = [&](int index) { return blend([&](int i) { return corners[i][index]; }); };
  return channels_ == 1 ? Color::all(channel(0)) : Color{channel(0), channel(1), channel(2)};
}

Interval Grid::range_within(const Bounds& region) const {
  constexpr double rounding = 1e-6;
  if (!(max_component(max(box.low - region.high, region.low - box.high)) < 0)) return {0, 0};
  const bool overhangs = max_component(max(box.low - region.low, region.high - box.high)) > rounding;
  float least = overhangs ? 0 : std::numeric_limits<float>::infinity(), most = -least;
  Index low, high;
  for (int axis = 0; axis < 3; ++axis) {
    const auto index = [&](double place) {
      return static_cast<int>(std::clamp<double>(place, first_[axis], last_[axis]));
    };
    low[axis] = index(region.low[axis] - 0.5);
    high[axis] = index(region.high[axis] + 0.5);
  }
  const auto include = [&](const float* values, int count) {
    for (int i = 0; i < count; ++i) {
      least = std::min(least, values[i]);
      most = std::max(most, values[i]);
    }
  };
  // Calls visit(corner, opposite) for the parts of a box that lie in one block each, of the side `mask` + 1.
  const auto split = [](Index from, Index to, int mask, const auto& visit) {
    for (int z = from[2]; z <= to[2]; z = (z | mask) + 1) {
      for (int y = from[1]; y <= to[1]; y = (y | mask) + 1) {
        for (int x = from[0]; x <= to[0]; x = (x | mask) + 1)
          visit({x, y, z}, {std::min(x | mask, to[0]), std::min(y | mask, to[1]), std::min(z | mask, to[2])});
      }
    }
  };
  split(low, high, 127, [&](Index corner, Index opposite) {
    if (top_[node_of(corner[0], corner[1], corner[2])] == 0) return include(bricks_[0].data(), 1);
    split(corner, opposite, 7, [&](Index from, Index to) {
      const std::vector<float>& brick = brick_of(from[0], from[1], from[2]);
      if (is_even(brick)) return include(brick.data(), channels_);
      for (int z = from[2]; z <= to[2]; ++z) {
        for (int y = from[1]; y <= to[1]; ++y) {
          include(&brick[std::size_t{1} * place_in_brick(from[0], y, z) * channels_],
                  (to[0] - from[0] + 1) * channels_);
        }
      }
    });
  });
  return {least, most};
}

}  // namespace glint
