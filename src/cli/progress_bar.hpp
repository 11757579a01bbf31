#pragma once

#include <mutex>
#include <optional>

#include "base/stopwatch.hpp"

namespace glint::cli {

/// Shows the share done and the time left on a terminal, and nothing in a log. Threads may share it.
class ProgressBar {
 public:
  explicit ProgressBar(double total_work);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// Work that took no time, such as that of a checkpoint, must not make the rest seem quick.
  void advance(double work, bool took_time);

 private:
  void draw(double now) const;

  bool visible_;
  double total_;
  std::mutex mutex_;
  double done_ = 0;
  /// The pace is measured from the first timed work on, which leaves loading out.
  std::optional<Stopwatch> clock_;
  double timed_work_ = 0;
  double last_drawn_ = 0;
};

}  // namespace glint::cli
