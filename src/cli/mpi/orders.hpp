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
  packer.put(order).put(shot.scene.native()).put(shot.output.native()).put(shot.whole.native());
  packer.put(shot.showing).put(shot.label);
  for (const std::optional<int>& number : {shot.frame, shot.view}) {
    packer.put(number.has_value()).put(number.value_or(0));
  }
  return packer.bytes();
}

inline Shot ordered_shot(Unpacker& order) {
  Shot shot;
  shot.scene = order.get<std::string>();
  shot.output = order.get<std::string>();
  shot.whole = order.get<std::string>();
  shot.showing = order.get<Showing>();
  shot.label = order.get<std::string>();
  for (std::optional<int>* number : {&shot.frame, &shot.view}) {
    const bool is_given = order.get<bool>();
    const int value = order.get<int>();
    if (is_given) *number = value;
  }
  return shot;
}

}  // namespace glint::mpi
