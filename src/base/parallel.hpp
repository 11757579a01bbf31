#pragma once

#include <cstddef>
#include <functional>

// TBB behind plain functions: its headers take longer to compile than most files that need it.
namespace glint {

/// Calls body(begin, end) for each run of `chunk` indices below `count`, in parallel. The runs are the same
/// for any number of threads. If the caller's work is stopped (see stop.hpp), so are they.
void parallel_chunks(std::size_t count, std::size_t chunk,
                     const std::function<void(std::size_t, std::size_t)>& body);

/// Calls body(0) to body(count - 1) in parallel. If some throw, the lowest one's exception is passed on.
void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& body);

/// Calls body(y) for each row of an image, in parallel.
void for_each_row(int height, const std::function<void(int)>& body);

/// Runs `work` with this many threads at its disposal; 0 means one for each core that the container allows.
/// They come from TBB's pool, which a program that links glint shares.
void with_threads(int threads, const std::function<void()>& work);

/// The same with threads that are started for it, or fewer if the system refuses. TBB would then abort.
void with_own_threads(int threads, const std::function<void()>& work);

/// How many threads the caller has at its disposal.
int available_threads();

/// Which of them the caller is, from 0.
int thread_index();

}  // namespace glint
