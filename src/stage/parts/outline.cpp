#include "stage/parts/outline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <queue>

namespace glint {
namespace {

double flat_distance(FlatPoint a, FlatPoint b) {
  return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/// Gives each end of a segment one other as its mate. The ends of segment i are 2 i and 2 i + 1.
class EndMatcher {
 public:
  explicit EndMatcher(const std::vector<OutlineSegment>& segments)
      : segments_(segments), mates_(2 * segments.size(), unmated), loose_(mates_.size()) {
    std::iota(loose_.begin(), loose_.end(), 0);
    std::ranges::sort(loose_, {}, [&](std::size_t end) { return std::tuple(at(end), end % 2, end); });
    mate_equal_ends();
    std::erase_if(loose_, [&](std::size_t end) { return mates_[end] != unmated; });
    mate_nearest_ends();
  }

  std::size_t mate_of(std::size_t end) const { return mates_[end]; }
  FlatPoint at(std::size_t end) const { return segments_[end / 2].ends[end % 2]; }

 private:
  static constexpr std::size_t unmated = std::numeric_limits<std::size_t>::max();

  void mate(std::size_t a, std::size_t b) { mates_[mates_[b] = a] = b; }

  /// From both sides of each run, so that a head takes a tail where there is one.
  void mate_equal_ends() {
    for (std::size_t first = 0, end = 0; first < loose_.size(); first = end) {
      while (end < loose_.size() && at(loose_[end]) == at(loose_[first])) ++end;
      for (std::size_t last = end - 1; first < last; ++first, --last) mate(loose_[first], loose_[last]);
    }
  }

  void mate_nearest_ends() {
    using Offer = std::tuple<double, std::size_t, std::size_t>;
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
    const auto offer = [&](std::size_t own) {
      Offer best{std::numeric_limits<double>::infinity(), own, own};
      const FlatPoint here = at(loose_[own]);
      for (const std::size_t step : {std::size_t{1}, unmated}) {
        for (std::size_t other = own + step; other < loose_.size(); other += step) {
          if (std::abs(at(loose_[other]).x - here.x) >= std::get<0>(best)) break;
          if (mates_[loose_[other]] == unmated)
            best = std::min(best, {flat_distance(here, at(loose_[other])), own, other});
        }
      }
      offers.push(best);
    };
    for (std::size_t i = 0; i < loose_.size(); ++i) offer(i);
    while (!offers.empty()) {
      const auto [distance, own, other] = offers.top();
      offers.pop();
      if (mates_[loose_[own]] != unmated) continue;
      mates_[loose_[other]] == unmated ? mate(loose_[own], loose_[other]) : offer(own);
    }
  }

  const std::vector<OutlineSegment>& segments_;
  std::vector<std::size_t> mates_, loose_;
};

/// `entries` are the ends by which the loop enters its segments.
void add_loop(const std::vector<OutlineSegment>& segments, const EndMatcher& ends,
              const std::vector<std::size_t>& entries, Outline& outline) {
  // Half a circle has a gap of 0.64 of its length, and three sides of a square 0.33.
  constexpr double most_gap = 0.3;
  double gaps = 0;
  std::array<double, 2> lengths{};  // Of those that run forwards and backwards.
  std::map<std::int64_t, std::pair<double, std::size_t>> materials;
  for (const std::size_t entry : entries) {
    const OutlineSegment& segment = segments[entry / 2];
    const double size = flat_distance(segment.ends[0], segment.ends[1]);
    lengths[entry % 2] += size;
    materials.try_emplace(segment.material, 0, segment.source).first->second.first += size;
    gaps += flat_distance(ends.at(entry), ends.at(ends.mate_of(entry)));
  }
  if (gaps > most_gap * (lengths[0] + lengths[1])) {
    for (const std::size_t entry : entries) outline.open.push_back(segments[entry / 2]);
    return;
  }
  if (std::min(lengths[0], lengths[1]) > 0.1 * (lengths[0] + lengths[1])) outline.is_oriented = false;
  const auto& [material, chosen] =
      *std::ranges::max_element(materials, {}, [](const auto& each) { return each.second; });
  for (const std::size_t entry : entries) {
    for (const auto& [from, to] : {std::pair(ends.mate_of(entry), entry), std::pair(entry, entry ^ 1)}) {
      OutlineSegment segment{{ends.at(from), ends.at(to)}, chosen.second, material};
      if (lengths[1] > lengths[0]) std::swap(segment.ends[0], segment.ends[1]);
      if (segment.ends[0] != segment.ends[1]) outline.closed.push_back(segment);
    }
  }
}

}  // namespace

Outline close_outline(const std::vector<OutlineSegment>& segments) {
  const EndMatcher ends(segments);
  Outline outline;
  std::vector<bool> is_used(segments.size());
  for (std::size_t first = 0; first < segments.size(); ++first) {
    std::vector<std::size_t> entries;
    for (std::size_t entry = 2 * first; !is_used[entry / 2]; entry = ends.mate_of(entry ^ 1)) {
      is_used[entry / 2] = true;
      entries.push_back(entry);
    }
    if (!entries.empty()) add_loop(segments, ends, entries, outline);
  }
  return outline;
}

}  // namespace glint
