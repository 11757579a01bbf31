#include "base/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <optional>

namespace glint {

void parallel_chunks(std::size_t count, std::size_t chunk,
                     const std::function<void(std::size_t, std::size_t)>& body) {
  const std::size_t chunks = (count + chunk - 1) / chunk;
  const auto run = [&](std::size_t i) { body(i * chunk, std::min(count, (i + 1) * chunk)); };
  if (chunks == 1) {
    run(0);
  } else {
    tbb::parallel_for(std::size_t{0}, chunks, run, tbb::simple_partitioner());
  }
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads == 0) return work();
  // TBB starts no more threads than there are cores unless it is told to.
  std::optional<tbb::global_control> oversubscribe;
  if (threads > tbb::info::default_concurrency()) {
    oversubscribe.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(threads).execute(work);
}

int available_threads() { return tbb::this_task_arena::max_concurrency(); }

// A thread that has done no parallel work yet has a negative index.
int thread_index() { return std::max(tbb::this_task_arena::current_thread_index(), 0); }

}  // namespace glint
