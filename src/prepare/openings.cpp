#include "prepare/openings.hpp"

#include <bit>
#include <cstdint>
#include <optional>

#include "base/parallel.hpp"

namespace glint {
namespace {

/// Unit vectors at right angles: out through a wall, and along it.
struct WallFrame {
  Vec3f normal, across, along;

  Vec3f local(Vec3f v) const { return {dot(v, across), dot(v, along), dot(v, normal)}; }
};

/// The commonest first, whichever way they point.
std::vector<Vec3f> common_directions(std::span<const Vec3f> normals) {
  constexpr std::size_t most = 5, tries = 64;
  std::vector<Vec3f> left(normals.begin(), normals.end()), common;
  const auto parallel_to = [](Vec3f direction) {
    return [direction](Vec3f normal) { return std::abs(dot(normal, direction)) > 0.999F; };
  };
  while (common.size() < most) {
    Vec3f best;
    std::size_t best_count = normals.size() / 50;
    for (std::size_t i = 0; i < left.size(); i += left.size() / tries + 1) {
      const auto count = static_cast<std::size_t>(std::ranges::count_if(left, parallel_to(left[i])));
      if (count <= best_count) continue;
      best = left[i];
      best_count = count;
    }
    if (best == Vec3f{}) break;
    common.push_back(best);
    std::erase_if(left, parallel_to(best));
  }
  return common;
}

std::vector<WallFrame> wall_frames(std::span<const Vec3f> normals) {
  std::vector<Vec3f> directions = common_directions(normals);
  // A round room has no common direction but that of its floor.
  for (const Vec3f axis : {Vec3f{0, 1, 0}, Vec3f{1, 0, 0}, Vec3f{0, 0, 1}}) {
    const auto near = [axis](Vec3f direction) { return std::abs(dot(direction, axis)) > 0.8F; };
    if (directions.size() < 3 && std::ranges::none_of(directions, near)) directions.push_back(axis);
  }
  std::vector<WallFrame> frames;
  for (const Vec3f normal : directions) {
    const Vec3f other = std::ranges::min(directions, {}, [normal](Vec3f direction) {
      return std::max(std::abs(dot(direction, normal)), 0.01F);
    });
    const Vec3f across = normalized(cross(other, normal));
    for (const Vec3f outward : {normal, -normal}) frames.push_back({outward, across, cross(outward, across)});
  }
  return frames;
}

/// Within 0.09, and the same on every machine.
float rough_log2(float positive) {
  return static_cast<float>(std::bit_cast<std::uint32_t>(positive)) * 0x1p-23F - 127;
}

/// Where escapes cross a plane, counted in a grid.
class PlaneCrossings {
 public:
  /// `escapes` are in the wall's frame, as is the room's `middle`. `reach` is half the grid's side.
  PlaneCrossings(std::span<const Escape> escapes, float height, Vec3f middle, float reach)
      : corner_{middle.x - reach, middle.y - reach}, cell_(2 * reach / side) {
    crossings_.reserve(escapes.size());
    for (const auto& [point, direction] : escapes) {
      if (direction.z < 0.05F || point.z >= height) continue;
      const float t = (height - point.z) / direction.z;
      const float x = (point.x + direction.x * t - corner_.x) / cell_,
                  y = (point.y + direction.y * t - corner_.y) / cell_;
      if (!(std::min(x, y) >= 0 && std::max(x, y) < side)) continue;
      crossings_.push_back({{x, y}, t * t / (direction.z * cell_ * cell_)});
      ++counts_[cell_of(crossings_.back())];
    }
  }

  /// The bits that knowing this plane saves in describing the escapes, of which there were `total`.
  float gain(std::size_t total) const {
    float sum = 0;
    for (const Crossing& crossing : crossings_) sum += gain_of(crossing, total);
    return sum;
  }

  /// The rectangle around the most telling cell, as its centre and half its size.
  std::array<Vec2f, 2> best_rectangle(std::size_t total) const {
    std::vector<float> gains(counts_.size());
    for (const Crossing& crossing : crossings_) gains[cell_of(crossing)] += gain_of(crossing, total);
    const auto seed = std::ranges::max_element(gains) - gains.begin();
    const auto row = seed / side, column = seed % side;
    Span spans[2] = {{static_cast<float>(column), static_cast<float>(column + 1)},
                     {static_cast<float>(row), static_cast<float>(row + 1)}};
    for (int round = 0; round < 8; ++round) fit(spans[round % 2], spans[1 - round % 2], round % 2);
    return {Vec2f{corner_.x + spans[0].middle() * cell_, corner_.y + spans[1].middle() * cell_},
            Vec2f{spans[0].size() * cell_ / 2, spans[1].size() * cell_ / 2}};
  }

 private:
  static constexpr int side = 64;

  struct Crossing {
    std::array<float, 2> place;  ///< In cells.
    float cells_per_steradian;   ///< As its escape sees them.
  };

  struct Span {
    float low, high;

    float size() const { return high - low; }
    float middle() const { return (low + high) / 2; }
    bool holds(float place) const { return place >= low && place <= high; }
  };

  static int cell_of(const Crossing& crossing) {
    return static_cast<int>(crossing.place[1]) * side + static_cast<int>(crossing.place[0]);
  }

  /// Against an even chance over a hemisphere. A crossing is no evidence for itself.
  float gain_of(const Crossing& crossing, std::size_t total) const {
    const float others = static_cast<float>(counts_[cell_of(crossing)] - 1) / static_cast<float>(total);
    return rough_log2(std::max(others * crossing.cells_per_steradian * static_cast<float>(2 * pi), 1.0F));
  }

  /// Moves both ends of `span` to where the crossings within `other` thin out.
  void fit(Span& span, Span other, int axis) const {
    std::vector<float> places;
    for (const Crossing& crossing : crossings_) {
      if (other.holds(crossing.place[1 - axis])) places.push_back(crossing.place[axis]);
    }
    std::ranges::sort(places);
    const auto first = std::ranges::lower_bound(places, span.low),
               last = std::ranges::upper_bound(places, span.high);
    if (last - first < 2) return;
    // A strip is worth having at a fifth of the density so far. A bar is crossed, and a pier is not.
    const float least_density = 0.2F * static_cast<float>(last - first) / span.size();
    const float widest_gap = std::max(1.5F * least_density, 1.5F);
    const auto end_from = [&](auto next, auto stop) {
      const float start = *next;
      float end = start, count = 0, best = 0;
      for (++next; next != stop; ++next) {
        const float worth = ++count - least_density * std::abs(*next - start);
        if (worth < best - widest_gap) break;
        if (worth < best) continue;
        best = worth;
        end = *next;
      }
      return end;
    };
    const auto median = first + (last - first) / 2;
    // The true rim lies about one spacing beyond the last crossing.
    const float margin = std::min(0.2F / least_density, 0.5F);
    span = {end_from(std::reverse_iterator(median + 1), places.rend()) - margin,
            end_from(median, places.end()) + margin};
  }

  Vec2f corner_;
  float cell_;
  std::vector<Crossing> crossings_;
  std::array<int, std::size_t{side} * side> counts_{};
};

/// Moves planes of one direction through the room, to where the escapes cross most densely.
class WallSweep {
 public:
  WallSweep(const WallFrame& frame, std::span<const Escape> escapes, Vec3f low, Vec3f high, std::size_t total)
      : frame_(frame), middle_(frame.local((low + high) * 0.5F)), total_(total) {
    const Vec3f half = (high - low) * 0.6F;
    reach_ = std::max(dot(half, abs(frame.across)), dot(half, abs(frame.along)));
    for (const auto& [point, direction] : escapes) {
      if (dot(direction, frame.normal) > 0) escapes_.push_back({frame.local(point), frame.local(direction)});
    }
    constexpr int steps = 12;
    const float depth = dot(half, abs(frame.normal));
    height_ = middle_.z;
    for (int i = -steps; i <= steps; ++i)
      try_height(middle_.z + static_cast<float>(i) * depth / steps, depth / steps);
    // Trial paths may leave no steps near an opening, as in a shaft or a black wall.
    for (const float beyond : {0.2F, 0.4F, 0.7F, 1.1F, 1.6F, 2.4F})
      try_height(middle_.z + depth + beyond * reach_, (0.1F + beyond / 3) * reach_);
    for (int finer = 0; finer < 3; ++finer) {
      step_ /= 2;
      for (const float height : {height_ - step_, height_ + step_}) try_height(height, step_);
    }
  }

  float gain() const { return gain_; }

  Opening opening() const {
    const auto [center, half_size] = crossings_at(height_).best_rectangle(total_);
    return Opening::around(frame_.across * center.x + frame_.along * center.y + frame_.normal * height_,
                           frame_.normal, frame_.across, half_size);
  }

 private:
  PlaneCrossings crossings_at(float height) const { return {escapes_, height, middle_, reach_}; }

  /// `step` is how far it lies from the next heights that are tried.
  void try_height(float height, float step) {
    const float gain = crossings_at(height).gain(total_);
    if (gain <= gain_) return;
    gain_ = gain;
    height_ = height;
    step_ = step;
  }

  WallFrame frame_;
  std::vector<Escape> escapes_;
  Vec3f middle_;
  std::size_t total_;
  float reach_, height_, step_ = 0, gain_ = 0;
};

/// Whether its escapes lie more densely, on the whole, than an even chance over a hemisphere would put them.
bool is_worth_aiming_at(const Opening& opening, std::span<const Escape> served, std::size_t total) {
  const float share = static_cast<float>(served.size()) / static_cast<float>(total);
  float gain = 0;
  for (const auto& [point, direction] : served) {
    const float cosine = dot(direction, opening.normal),
                t = dot(opening.center - point, opening.normal) / cosine;
    gain += rough_log2(share * t * t / (cosine * opening.area) * static_cast<float>(2 * pi));
  }
  return gain > 0.5F * static_cast<float>(served.size());
}

}  // namespace

Opening Opening::around(Vec3f center, Vec3f normal, Vec3f across, Vec2f half_size) {
  const Vec3f along = cross(normal, across);
  return {center,
          normal,
          {across * half_size.x, along * half_size.y},
          {across / half_size.x, along / half_size.y},
          4 * half_size.x * half_size.y};
}

bool Opening::lets_out(Vec3f point, Vec3f direction) const {
  const float height = dot(center - point, normal), cosine = dot(direction, normal);
  if (height <= 0 || cosine <= 0) return false;
  const Vec3f offset = direction * (height / cosine) - (center - point);
  return std::max(std::abs(dot(offset, duals[0])), std::abs(dot(offset, duals[1]))) <= 1;
}

float Opening::view_from(Vec3f point, Vec3f facing) const {
  const Vec3f to_center = center - point;
  const float rise = dot(to_center, facing),
              spread = std::abs(dot(half_edges[0], facing)) + std::abs(dot(half_edges[1], facing));
  const float top = std::max(rise + spread, 0.0F);
  const float mean_rise = rise >= spread ? rise : top * top / std::max(4 * spread, 1e-30F);
  const float square_distance = dot(to_center, to_center) + area / 4;
  return area * std::max(dot(to_center, normal), 0.0F) * mean_rise / (square_distance * square_distance);
}

std::vector<Opening> find_openings(std::vector<Escape> escapes, std::span<const Vec3f> normals, Vec3f low,
                                   Vec3f high) {
  const std::size_t total = escapes.size(), fewest = std::max<std::size_t>(total / 100, 20);
  const std::vector<WallFrame> frames = wall_frames(normals);
  std::vector<Opening> openings;
  for (std::size_t misses = 0;
       openings.size() < most_openings && misses < 4 && escapes.size() > 2 * fewest;) {
    std::vector<std::optional<WallSweep>> sweeps(frames.size());
    parallel_chunks(frames.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
      sweeps[i].emplace(frames[i], escapes, low, high, total);
    });
    const WallSweep& best =
        **std::ranges::max_element(sweeps, {}, [](const auto& each) { return each->gain(); });
    if (best.gain() < static_cast<float>(fewest)) break;
    const Opening opening = best.opening();
    const auto served = std::stable_partition(escapes.begin(), escapes.end(), [&](const Escape& each) {
      return !opening.lets_out(each.point, each.direction);
    });
    const std::span<const Escape> through(served, escapes.end());
    const bool worthy = through.size() >= fewest && is_worth_aiming_at(opening, through, total);
    escapes.erase(served, escapes.end());
    if (worthy) {
      openings.push_back(opening);
    } else {
      ++misses;
    }
  }
  return openings;
}

}  // namespace glint
