#include "shading/light_tree.hpp"

#include <array>
#include <bit>
#include <numeric>

namespace glint {
namespace {

using SourceRun = std::span<std::uint32_t>;

/// Below this depth, runs are halved by count, so that no tree is deeper than twice this.
constexpr int uneven_depth = 16;
/// Keeps sums of absurd colours, and their quotients by squared distances, within a float.
constexpr float brightest_source = 1e12F, least_square_distance = 1e-16F;

Float4 everywhere(float value) { return Float4{value, value, value, value}; }
Float4 magnitudes(Float4 a) { return lane_max(a, -a); }
Float4 roots(Float4 a) { return Float4{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])}; }

std::array<SourceRun, 2> halves(std::span<const LightBound> sources, SourceRun run, bool by_count) {
  if (run.size() < 2) return {run, {}};
  Vec3f low = sources[run[0]].center, high = low;
  for (const std::uint32_t source : run) {
    low = min(low, sources[source].center);
    high = max(high, sources[source].center);
  }
  const Vec3f size = high - low;
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  const float middle = (low[axis] + high[axis]) / 2;
  auto count = static_cast<std::size_t>(
      std::stable_partition(run.begin(), run.end(),
                            [&](std::uint32_t source) { return sources[source].center[axis] < middle; }) -
      run.begin());
  if (by_count || count == 0 || count == run.size()) count = run.size() / 2;
  return {run.first(count), run.subspan(count)};
}

LightBound united(std::span<const LightBound> parts) {
  LightBound all{.softening = parts[0].softening, .spread = 0, .least_cosine = 1};
  Vec3f low = parts[0].center, high = low;
  for (const LightBound& part : parts) {
    low = min(low, part.center - part.half_size);
    high = max(high, part.center + part.half_size);
    all.steady += part.steady;
    all.falling += part.falling;
    all.softening = std::min(all.softening, part.softening);
    all.least_cosine = std::min(all.least_cosine, part.least_cosine);
    all.two_sided = all.two_sided || part.two_sided;
  }
  const auto aligned = [&](Vec3f axis) {
    return all.two_sided && dot(axis, parts[0].axis) < 0 ? -axis : axis;
  };
  for (const LightBound& part : parts) all.axis += aligned(part.axis);
  all.axis = normalized(all.axis);
  for (const LightBound& part : parts)
    all.spread = std::max(all.spread, length(aligned(part.axis) - all.axis) + part.spread);
  all.center = (low + high) * 0.5F;
  all.half_size = (high - low) * 0.5F;
  return all;
}

/// Wider by more than rounding, and neither so bright nor so faint that its share is lost.
LightBound with_margins(LightBound source) {
  source.half_size += Vec3f::all(0x1p-20F * max_component(abs(source.center) + source.half_size));
  source.spread += 1e-5F;
  for (float* power : {&source.steady, &source.falling}) {
    if (*power > 0) *power = std::clamp(*power, 1e-24F, brightest_source);
  }
  return source;
}

}  // namespace

/// A node's children as seen from a box.
struct LightTree::View {
  Float4 offset[3];  ///< To their centres.
  Float4 inverse_near, inverse_far;
  /// No less than how far the cosine of the light that leaves them for the box is above their least.
  Float4 shining;

  [[gnu::always_inline]] View(const Node& node, Vec3f center, Vec3f half_size) {
    Float4 square_near = everywhere(least_square_distance), square_far = square_near, ahead{}, slack{};
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      offset[axis] = node.center[axis] - center[axis];
      const Float4 half = node.half_size[axis] + half_size[axis];
      const Float4 gap = lane_max(magnitudes(offset[axis]) - half, Float4{}),
                   span = magnitudes(offset[axis]) + half;
      square_near += gap * gap;
      square_far += span * span;
      ahead -= node.axis[axis] * offset[axis];
      slack += magnitudes(node.axis[axis]) * half;
    }
    inverse_near = 1 / roots(square_near);
    inverse_far = 1 / roots(square_far);
    ahead = lane_max(ahead, ahead * node.back) + slack;
    shining = ahead * (ahead > 0 ? inverse_near : inverse_far) + node.spread - node.least_cosine;
  }
};

LightTree::LightTree(std::span<const LightBound> sources) : places_(sources.size()) {
  if (sources.empty()) return;
  std::vector<std::uint32_t> order(sources.size());
  std::iota(order.begin(), order.end(), 0);
  bound_ = add_node(sources, order, 0, 0);
}

LightBound LightTree::add_node(std::span<const LightBound> sources, SourceRun order, std::uint32_t place,
                               int depth) {
  const auto index = static_cast<std::uint32_t>(nodes_.size());
  nodes_.emplace_back().place = place;
  std::ranges::fill(nodes_.back().children, no_child);
  std::array<SourceRun, width> runs;
  if (order.size() <= width) {
    for (std::size_t i = 0; i < order.size(); ++i) runs[i] = order.subspan(i, 1);
  } else {
    auto* next = runs.begin();
    for (const SourceRun half : halves(sources, order, depth >= uneven_depth))
      next = std::ranges::copy(halves(sources, half, depth >= uneven_depth), next).out;
  }
  std::array<LightBound, width> parts;
  std::uint32_t i = 0;
  for (const SourceRun run : runs) {
    if (run.empty()) continue;
    const std::uint32_t child = run.size() == 1 ? run[0] | leaf : static_cast<std::uint32_t>(nodes_.size());
    if (run.size() == 1) places_[run[0]] = index * width + i;
    const LightBound& part = parts[i] = run.size() == 1
                                            ? with_margins(sources[run[0]])
                                            : add_node(sources, run, index * width + i, depth + 1);
    Node& node = nodes_[index];
    node.children[i] = child;
    for (int axis = 0; axis < 3; ++axis) {
      node.center[axis][i] = part.center[axis];
      node.half_size[axis][i] = part.half_size[axis];
      node.axis[axis][i] = part.axis[axis];
    }
    node.steady[i] = part.steady;
    node.falling[i] = part.falling;
    // A point among the sources is about this far from those that matter.
    node.softening[i] = part.softening + dot(part.half_size, part.half_size) / 4;
    node.spread[i] = part.spread;
    node.least_cosine[i] = part.least_cosine;
    node.back[i++] = part.two_sided ? -1 : 1;
  }
  return united(std::span(parts).first(i));
}

[[gnu::always_inline]] inline Float4 LightTree::importance(const Node& node, Vec3f point, Vec3f normal) {
  const View view(node, point, {});
  Float4 height{}, square_distance = node.softening + least_square_distance;
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    height += view.offset[axis] * normal[axis] + node.half_size[axis] * std::abs(normal[axis]);
    square_distance += view.offset[axis] * view.offset[axis];
  }
  const Float4 one = everywhere(1);
  const Float4 arriving = normal == Vec3f{} ? one : lane_min(height * view.inverse_near, one);
  // A spot may be at its full brightness right up to its edge.
  const Float4 least = node.least_cosine > 0 ? everywhere(0.5F) : everywhere(0.1F);
  const Float4 leaving = lane_max(lane_min(view.shining / (1.00001F - node.least_cosine), one), least);
  const Float4 value = (node.steady + node.falling / square_distance) * arriving * leaving;
  return ((arriving > 0) & (view.shining > 0)) ? value : Float4{};
}

/// Meanwhile `source` is a child, as in a Node.
[[gnu::always_inline]] inline void LightTree::step_down(Pick& pick, const Float4& values) const {
  const std::array sums{0.0F, values[0], values[0] + values[1], values[0] + values[1] + values[2]};
  const float total = sums[3] + values[3];
  const double mark = pick.random * total;
  const int i = int{mark >= sums[1]} + int{mark >= sums[2]} + int{mark >= sums[3]};
  if (!(values[i] > 0)) {
    pick.source = leaf;
    pick.chance = 0;
    return;
  }
  pick.random = std::min((mark - sums[i]) / values[i], 1 - 0x1p-24);
  pick.chance *= values[i] / total;
  pick.source = nodes_[pick.source].children[i];
}

void LightTree::pick(std::span<Pick> picks) const {
  for (auto walking = static_cast<std::uint32_t>((std::uint64_t{1} << picks.size()) - 1); walking != 0;) {
    // In one loop, each step would be too long a chain for the next to start meanwhile.
    Float4 values[32];
    for (std::uint32_t left = walking; left != 0; left &= left - 1) {
      const int i = std::countr_zero(left);
      values[i] = importance(nodes_[picks[i].source], picks[i].point, picks[i].normal);
    }
    for (std::uint32_t left = walking; left != 0; left &= left - 1) {
      const int i = std::countr_zero(left);
      step_down(picks[i], values[i]);
      walking &= ~(picks[i].source / leaf << i);
    }
  }
  for (Pick& pick : picks) pick.source &= ~leaf;
}

float LightTree::chance(std::uint32_t source, Vec3f point, Vec3f normal) const {
  float result = 1;
  for (std::uint32_t place = places_[source];; place = nodes_[place / width].place) {
    const Float4 values = importance(nodes_[place / width], point, normal);
    if (!(values[place % width] > 0)) return 0;
    result *= values[place % width] / (values[0] + values[1] + values[2] + values[3]);
    if (place < width) return result;
  }
}

template <typename Test>
void LightTree::find(const Test& test, std::vector<std::uint32_t>& found) const {
  found.clear();
  std::array<std::uint32_t, std::size_t{2} * uneven_depth * width> stack;
  stack[0] = 0;
  for (std::size_t size = empty() ? 0 : 1; size > 0;) {
    const Node& node = nodes_[stack[--size]];
    const Int4 passed = test(node);
    for (int i = 0; i < width && node.children[i] != no_child; ++i) {
      if (passed[i] == 0) continue;
      if ((node.children[i] & leaf) != 0) {
        found.push_back(node.children[i] & ~leaf);
      } else {
        stack[size++] = node.children[i];
      }
    }
  }
  std::ranges::sort(found);
}

void LightTree::find_along(Vec3f origin, Vec3f direction, float t_max,
                           std::vector<std::uint32_t>& found) const {
  Vec3f inverse;
  for (int axis = 0; axis < 3; ++axis)
    inverse[axis] = 1 / (std::abs(direction[axis]) > 1e-20F ? direction[axis] : 1e-20F);
  find(
      [&](const Node& node) {
        Float4 near{}, far = everywhere(t_max);
        for (int axis = 0; axis < 3; ++axis) {
          const Float4 middle = (node.center[axis] - origin[axis]) * inverse[axis];
          const Float4 half = node.half_size[axis] * std::abs(inverse[axis]);
          near = lane_max(near, middle - half);
          far = lane_min(far, middle + half);
        }
        return near <= far * 1.001F;
      },
      found);
}

void LightTree::find_near(Vec3f point, float reach, std::vector<std::uint32_t>& found) const {
  find(
      [&](const Node& node) {
        Int4 within = ~Int4{};
        for (int axis = 0; axis < 3; ++axis)
          within &= magnitudes(node.center[axis] - point[axis]) <= node.half_size[axis] + reach;
        return within;
      },
      found);
}

void LightTree::find_shining(Vec3f center, Vec3f half_size, std::vector<std::uint32_t>& found) const {
  find(
      [&](const Node& node) {
        return (View(node, center, half_size).shining > 0) & (node.steady + node.falling > 0);
      },
      found);
}

}  // namespace glint
