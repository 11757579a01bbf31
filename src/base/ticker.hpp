#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "base/stopwatch.hpp"

namespace glint {

/// While it exists, calls `tick` from a thread of its own, with a pause of so many seconds before each call.
class Ticker {
 public:
  /// `tick` must not throw.
  Ticker(double seconds, std::function<void()> tick);
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;
  ~Ticker();

  /// Call it often, from any thread. If the system had no thread to spare, this does the ticking.
  void nudge();

 private:
  double seconds_;
  std::function<void()> tick_;
  std::mutex mutex_;
  std::condition_variable ending_;
  bool ended_ = false;
  Stopwatch pause_;
  std::thread thread_;
};

}  // namespace glint
