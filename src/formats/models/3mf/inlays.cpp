#include "formats/models/3mf/inlays.hpp"

namespace glint::three_mf {

void raise_inlays(std::span<Object> parts) {
  constexpr double step = 5e-4, flush = 4 * step;  // In millimetres.
  constexpr std::size_t most_compared = 64;
  if (parts.size() < 2) return;
  std::vector<Bounds> earlier;
  for (Object& part : parts) {
    const Bounds own = bounds_of(part.shape).transformed(*part.transform);
    Bounds raised = own;
    bool is_inlay = false;
    for (const Bounds& other : earlier) {
      const Vec3 overlap = min(own.high, other.high) - max(own.low, other.low);
      if (!(overlap.minCoeff() > flush) || parts[&other - earlier.data()].material == part.material) continue;
      is_inlay = true;
      for (int axis = 0; axis < 3; ++axis) {
        if (std::abs(own.low[axis] - other.low[axis]) < flush)
          raised.low[axis] = std::min(raised.low[axis], other.low[axis] - step);
        if (std::abs(own.high[axis] - other.high[axis]) < flush)
          raised.high[axis] = std::max(raised.high[axis], other.high[axis] + step);
      }
    }
    if (is_inlay) {
      part.transform = Transform::translation(raised.low) *
                       Transform::scaling(raised.size().cwiseQuotient(own.size().eigen())) *
                       Transform::translation(-own.low) * *part.transform;
    }
    if (earlier.size() < most_compared) earlier.push_back(raised);
  }
}

}  // namespace glint::three_mf
