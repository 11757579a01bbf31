#pragma once

#include <algorithm>
#include <atomic>

#include "base/container.hpp"
#include "base/parallel.hpp"

namespace glint {

/// Calls body(scene, lane) for each index below `scene_count`; a lane does one scene at a time. A small scene
/// spends much of its time in steps that use one thread, so each thread gets a lane, as far as memory allows.
/// Threads that run out of scenes help with the tiles of the rest.
inline void run_side_by_side(std::size_t scene_count,
                             const std::function<void(std::size_t, std::size_t)>& body) {
  constexpr std::size_t lane_memory = std::size_t{2} << 30;  // Enough for ten million triangles.
  const std::size_t fitting = std::max<std::size_t>(1, usable_memory_bytes() / lane_memory);
  const std::size_t lanes = std::min({scene_count, fitting, static_cast<std::size_t>(available_threads())});
  std::atomic<std::size_t> next = 0;
  parallel_chunks(lanes, 1, [&](std::size_t lane, std::size_t /*end*/) {
    for (std::size_t scene = next++; scene < scene_count; scene = next++) body(scene, lane);
  });
}

}  // namespace glint
