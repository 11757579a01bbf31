#include "scene/shared_transform.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace glint {

const Transform& SharedTransform::identity() {
  static const Transform transform;
  return transform;
}

bool is_same_bits(const Transform& a, const Transform& b) {
  const auto same = [](const auto& x, const auto& y) {
    return std::equal(x.data(), x.data() + x.size(), y.data(), [](double u, double v) {
      return std::bit_cast<std::uint64_t>(u) == std::bit_cast<std::uint64_t>(v);
    });
  };
  return &a == &b || (same(a.linear, b.linear) && same(a.offset, b.offset));
}

}  // namespace glint
