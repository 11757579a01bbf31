#pragma once

#include <chrono>

namespace glint {

class Stopwatch {
 public:
  Stopwatch() = default;
  /// As if it had been started so many seconds ago.
  explicit Stopwatch(double seconds)
      : start_(Clock::now() -
               std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds))) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace glint
