#include "base/ticker.hpp"

#include <system_error>

namespace glint {

Ticker::Ticker(double seconds, std::function<void()> tick) : seconds_(seconds), tick_(std::move(tick)) {
  try {
    thread_ = std::thread([this] {
      std::unique_lock lock(mutex_);
      while (!ending_.wait_for(lock, std::chrono::duration<double>(seconds_), [this] { return ended_; })) {
        // Unlocked, or the destructor might never get its turn between short pauses.
        lock.unlock();
        tick_();
        lock.lock();
      }
    });
  } catch (const std::system_error&) {
    pause_ = {};
  }
}

Ticker::~Ticker() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  ending_.notify_one();
  thread_.join();
}

void Ticker::nudge() {
  if (thread_.joinable()) return;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || pause_.seconds() < seconds_) return;
  tick_();
  pause_ = {};
}

}  // namespace glint
