#include "base/parallel.hpp"

#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <list>
#include <mutex>
#include <optional>
#include <vector>

#include "base/container.hpp"
#include "base/stop.hpp"

namespace glint {
namespace {

/// A thread that takes tasks in an arena. It does so while it waits for one of its own, which is held back.
class ArenaThread {
 public:
  ArenaThread() {
    constexpr std::size_t stack_bytes = std::size_t{4} << 20;  // As TBB's own threads have.
    gate_.lock();
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    started_ = pthread_create(&thread_, &attributes, run, this) == 0;
    pthread_attr_destroy(&attributes);
  }
  ArenaThread(const ArenaThread&) = delete;
  ArenaThread& operator=(const ArenaThread&) = delete;
  ~ArenaThread() {
    if (arena_ == nullptr) gate_.unlock();
    last_task_ = {};
    if (started_) pthread_join(thread_, nullptr);
  }

  bool started() const { return started_; }

  void enter(tbb::task_arena& arena) {
    last_task_ = group_.defer([] {});
    arena_ = &arena;
    gate_.unlock();
  }

 private:
  static void* run(void* argument) {
    auto& self = *static_cast<ArenaThread*>(argument);
    const std::lock_guard passed(self.gate_);
    try {
      if (self.arena_ != nullptr) self.arena_->execute([&] { self.group_.wait(); });
    } catch (const std::bad_alloc&) {
      return nullptr;  // The others do its share.
    }
    return nullptr;
  }

  pthread_t thread_{};
  bool started_ = false;
  std::mutex gate_;  ///< Held until the thread is given an arena, or dismissed.
  tbb::task_arena* arena_ = nullptr;
  tbb::task_group group_;
  tbb::task_handle last_task_;
};

int allowed_threads() {
  return std::min(available_threads(), container_limits().cpus.value_or(available_threads()));
}

}  // namespace

void parallel_chunks(std::size_t count, std::size_t chunk,
                     const std::function<void(std::size_t, std::size_t)>& body) {
  const std::size_t chunks = (count + chunk - 1) / chunk;
  const auto run = [&](std::size_t i) { body(i * chunk, std::min(count, (i + 1) * chunk)); };
  stop_if_asked();
  if (chunks == 1) return run(0);
  // No stop may reach TBB: it would cut short the loops within other chunks, and let their callers go on.
  const std::atomic<bool>* const flag = current_stop_flag();
  std::atomic<bool> stopped = false;
  const auto run_or_skip = [&](std::size_t i) {
    if (!unless_stopped(flag, [&] { run(i); })) stopped = true;
  };
  tbb::parallel_for(std::size_t{0}, chunks, run_or_skip, tbb::simple_partitioner());
  if (stopped) abandon_work();
}

void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& body) {
  std::vector<std::exception_ptr> errors(count);
  std::atomic<std::size_t> some_failure = count;
  parallel_chunks(count, 1, [&](std::size_t index, std::size_t /*end*/) {
    try {
      if (index < some_failure) body(index);
    } catch (...) {
      errors[index] = std::current_exception();
      some_failure = index;
    }
  });
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

void for_each_row(int height, const std::function<void(int)>& body) {
  parallel_chunks(height, 16, [&](std::size_t first, std::size_t end) {
    for (std::size_t y = first; y < end; ++y) body(static_cast<int>(y));
  });
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads == 0 && allowed_threads() == available_threads()) return work();
  if (threads == 0) threads = allowed_threads();
  // TBB starts no more threads than there are cores unless it is told to.
  std::optional<tbb::global_control> oversubscribe;
  if (threads > tbb::info::default_concurrency()) {
    oversubscribe.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(threads).execute(work);
}

void with_own_threads(int threads, const std::function<void()>& work) {
  const std::size_t wanted = threads > 0 ? threads : allowed_threads();
  tbb::task_arena arena;
  std::list<ArenaThread> others;
  while (others.size() + 1 < wanted) {
    if (others.emplace_back().started()) continue;
    // What ran out may be address space, of which the work needs some too, and malloc more for each thread.
    others.resize(std::min<std::size_t>((others.size() - 1) / 2, allowed_threads() - 1));
    break;
  }
  const int count = static_cast<int>(others.size()) + 1;
  arena.initialize(count, /*reserved_for_masters=*/count);
  for (ArenaThread& thread : others) thread.enter(arena);
  arena.execute(work);
}

int available_threads() { return tbb::this_task_arena::max_concurrency(); }

// A thread that has done no parallel work yet has a negative index.
int thread_index() { return std::max(tbb::this_task_arena::current_thread_index(), 0); }

}  // namespace glint
