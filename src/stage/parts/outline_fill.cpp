// A line sweeps upwards. Between two segments that are neighbours on it lies one trapezoid, for as long as
// they stay so.
#include <algorithm>
#include <optional>

#include "stage/parts/outline.hpp"

namespace glint {
namespace {

struct SweptSide {
  struct Fill {
    const SweptSide* right;
    std::size_t source;

    bool operator==(const Fill&) const = default;
  };

  FlatPoint low, high;
  bool rises;
  std::size_t source;
  std::optional<Fill> fill;  ///< To its right, from the height `filled_from` on.
  double filled_from = 0;

  FlatPoint at(double y) const {
    return y >= high.y ? high : FlatPoint{low.x + (high.x - low.x) * ((y - low.y) / (high.y - low.y)), y};
  }
};

class OutlineSweep {
 public:
  explicit OutlineSweep(const Outline& outline) : is_oriented_(outline.is_oriented) {
    for (const OutlineSegment& segment : outline.closed) {
      const bool rises = segment.ends[0].y < segment.ends[1].y;
      if (segment.ends[0].y != segment.ends[1].y)
        sides_.push_back({segment.ends[rises ? 0 : 1], segment.ends[rises ? 1 : 0], rises, segment.source});
    }
    std::ranges::stable_sort(sides_, {}, [](const SweptSide& side) { return side.low.y; });
  }

  std::vector<Trapezoid> run() {
    std::size_t next = 0;
    for (double y = 0; next < sides_.size() || !active_.empty();) {
      if (active_.empty()) y = sides_[next].low.y;
      for (; next < sides_.size() && sides_[next].low.y <= y; ++next) active_.push_back(&sides_[next]);
      double top = next < sides_.size() ? sides_[next].low.y : active_.front()->high.y;
      for (const SweptSide* side : active_) top = std::min(top, side->high.y);
      top = sort_below_first_crossing(y, top);
      fill_from(y);
      y = top;
      std::erase_if(active_, [&](SweptSide* side) {
        if (side->high.y <= y) refill(*side, std::nullopt, y);
        return side->high.y <= y;
      });
    }
    return std::move(trapezoids_);
  }

 private:
  double sort_below_first_crossing(double y, double top) {
    for (double tried = y; tried != top;) {
      tried = top;
      std::ranges::sort(active_, {},
                        [&](const SweptSide* side) { return std::pair(side->at((y + tried) / 2).x, side); });
      for (std::size_t i = 1; i < active_.size(); ++i) {
        const double below = active_[i]->at(y).x - active_[i - 1]->at(y).x;
        const double above = active_[i]->at(tried).x - active_[i - 1]->at(tried).x;
        // Sides that touch differ by rounding, and must not stall the sweep.
        const double share = below * above < 0 ? below / (below - above) : 0,
                     crossing = y + share * (tried - y);
        if (share > 1e-3 && share < 1 - 1e-3 && crossing > y && std::abs(below - above) > 1e-9 * (tried - y))
          top = std::min(top, crossing);
      }
    }
    return top;
  }

  void fill_from(double y) {
    std::vector<const SweptSide*> entered;
    for (std::size_t i = 0; i < active_.size(); ++i) {
      SweptSide& side = *active_[i];
      if (entered.empty() || (is_oriented_ && entered.front()->rises == side.rises)) {
        entered.push_back(&side);
      } else {
        const auto own = std::ranges::find(entered, side.source, &SweptSide::source);
        entered.erase(own != entered.end() ? own : own - 1);
      }
      const bool is_inside = !entered.empty() && i + 1 < active_.size();
      refill(
          side,
          is_inside ? std::optional(SweptSide::Fill{active_[i + 1], entered.back()->source}) : std::nullopt,
          y);
    }
  }

  void refill(SweptSide& side, const std::optional<SweptSide::Fill>& fill, double y) {
    if (side.fill == fill) return;
    if (const double from = side.filled_from; side.fill) {
      const SweptSide& right = *side.fill->right;
      trapezoids_.push_back({{side.at(from), right.at(from), right.at(y), side.at(y)}, side.fill->source});
    }
    side.fill = fill;
    side.filled_from = y;
  }

  bool is_oriented_;
  std::vector<SweptSide> sides_;
  std::vector<SweptSide*> active_;
  std::vector<Trapezoid> trapezoids_;
};

}  // namespace

std::vector<Trapezoid> fill_outline(const Outline& outline) { return OutlineSweep(outline).run(); }

}  // namespace glint
