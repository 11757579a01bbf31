#include "cli/progress_bar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/console.hpp"
#include "cli/words.hpp"

namespace glint::cli {
namespace {

constexpr double redraw_seconds = 0.1;
constexpr int longest_bar = 40;
/// Room for the brackets, the percentage and the time left.
constexpr int columns_beside_bar = 27;

}  // namespace

ProgressBar::ProgressBar(double total_work) : visible_(terminal_columns() > 0), total_(total_work) {}

ProgressBar::~ProgressBar() { show_status(""); }

void ProgressBar::advance(double work, bool took_time) {
  if (!visible_) return;
  const std::lock_guard lock(mutex_);
  done_ += work;
  if (!took_time) return;
  if (!clock_) {
    clock_.emplace();
    return;
  }
  timed_work_ += work;
  const double now = clock_->seconds();
  if (now - last_drawn_ < redraw_seconds) return;
  last_drawn_ = now;
  draw(now);
}

void ProgressBar::draw(double now) const {
  const double share = std::min(done_ / total_, 1.0);
  const double left = std::ceil((1 - share) * total_ * now / timed_work_);
  const int columns = terminal_columns();
  const int length = std::clamp(columns - columns_beside_bar, 0, longest_bar);
  const int filled = static_cast<int>(share * length);
  const std::string line = fmt::format("[{}{}] {:3}%  {} left", std::string(filled, '#'),
                                       std::string(length - filled, '-'), static_cast<int>(share * 100),
                                       left < 60 ? fmt::format("{:.0f} s", left) : duration_text(left));
  // A line that wraps could not be erased.
  show_status(line.substr(0, std::max(columns - 1, 0)));
}

}  // namespace glint::cli
