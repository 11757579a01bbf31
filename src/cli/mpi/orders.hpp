#pragma once

#include "batch/bytes.hpp"
#include "batch/request.hpp"

// Rank 0 sends orders, and a helper answers each with its name, an error text and, if that is empty, a
// result.
namespace glint::mpi {

enum class Order : std::uint8_t {
  start,    ///< Read the command line. It gets no answer.
  shoot,    ///< A shot to render and write. The result is its RenderStatistics, and whether it loaded.
  prepare,  ///< A shot to load and build. The result is the version, the Fingerprint and the thread count.
  trace,    ///< A pass and tiles of the prepared shot. The result is their RayCounts and pixels.
  finish,   ///< Exit. It gets no answer.
};

inline std::string shot_order(Order order, const Shot& shot) {
  Packer packer;
  packer.put(order).put_text(shot.scene.native()).put_text(shot.output.native());
  return packer.put(shot.frame.has_value()).put(shot.frame.value_or(0)).bytes();
}

inline Shot ordered_shot(Unpacker& order) {
  Shot shot;
  shot.scene = order.get_text();
  shot.output = order.get_text();
  const bool has_frame = order.get<bool>();
  const int frame = order.get<int>();
  if (has_frame) shot.frame = frame;
  return shot;
}

}  // namespace glint::mpi
