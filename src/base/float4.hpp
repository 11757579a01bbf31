#pragma once

#include <cstring>

namespace glint {

/// For one point or texel at a time. Every 64-bit CPU has vectors of four, so these need no kernel.
using Float4 = float __attribute__((vector_size(16)));
using Int4 = int __attribute__((vector_size(16)));

[[gnu::always_inline]] inline Float4 load_four(const float* values) {
  Float4 all;
  std::memcpy(&all, values, sizeof all);
  return all;
}
inline Float4 lane_min(Float4 a, Float4 b) { return a < b ? a : b; }
inline Float4 lane_max(Float4 a, Float4 b) { return a > b ? a : b; }

}  // namespace glint
