#include "base/stop.hpp"

#include <utility>

namespace glint {
namespace {

/// No std::exception, so that nothing on its way takes it for a failure.
struct WorkAbandoned {};

thread_local const std::atomic<bool>* watched_flag = nullptr;

bool stop_is_asked() { return watched_flag != nullptr && watched_flag->load(std::memory_order_relaxed); }

class WatchedFlag {
 public:
  explicit WatchedFlag(const std::atomic<bool>* flag) : outer_(std::exchange(watched_flag, flag)) {}
  WatchedFlag(const WatchedFlag&) = delete;
  WatchedFlag& operator=(const WatchedFlag&) = delete;
  ~WatchedFlag() { watched_flag = outer_; }

 private:
  const std::atomic<bool>* outer_;
};

}  // namespace

bool unless_stopped(const std::atomic<bool>* flag, const std::function<void()>& work) {
  const WatchedFlag watched(flag);
  if (stop_is_asked()) return false;
  try {
    work();
  } catch (const WorkAbandoned&) {
    return false;
  }
  return true;
}

void stop_if_asked() {
  if (stop_is_asked()) abandon_work();
}

const std::atomic<bool>* current_stop_flag() { return watched_flag; }

void abandon_work() { throw WorkAbandoned{}; }

}  // namespace glint
