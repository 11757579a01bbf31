#pragma once

#include <limits>

#include "base/float4.hpp"
#include "base/float_vector.hpp"
#include "bvh/tree.hpp"

namespace glint {

/// The vectors hold x, y, z and one spare lane.
struct Box {
  Float4 low, high;

  static Box empty() {
    constexpr float huge = std::numeric_limits<float>::infinity();
    return {Float4{huge, huge, huge, huge}, Float4{-huge, -huge, -huge, -huge}};
  }
  void include(const Box& other) { *this = {lane_min(low, other.low), lane_max(high, other.high)}; }
  void include(Float4 point) { include(Box{point, point}); }
  Float4 twice_center() const { return low + high; }
  float half_area() const {
    const Float4 size = high - low;
    return size[0] * size[1] + size[1] * size[2] + size[2] * size[0];
  }
};

/// A primitive as the builder sees it. Its id and kind ride in the spare lanes of its box.
struct Reference {
  Box box;

  /// The box is widened by more than rounding can move a primitive in its intersection test.
  static Reference around(Vec3f low, Vec3f high, std::uint32_t id, PrimitiveKind kind) {
    const float margin = 0x1p-21F * (max_component(high - low) + max_component(max(abs(low), abs(high))));
    return {{Float4{low.x - margin, low.y - margin, low.z - margin, hide_integer(id)},
             Float4{high.x + margin, high.y + margin, high.z + margin, hide_integer(kind)}}};
  }
  std::uint32_t id() const { return reveal_integer(box.low[3]); }
  PrimitiveKind kind() const { return reveal_integer(box.high[3]); }
};

}  // namespace glint
