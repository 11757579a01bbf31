#include "formula/noise.hpp"

#include <cstdint>

namespace glint {

// Perlin, "Improving Noise", 2002, with the hash of shading/textures.cpp.
NoiseSample gradient_noise(const Vec3& point) {
  if (!(std::abs(point.x()) + std::abs(point.y()) + std::abs(point.z()) < 1e15)) return {};
  std::uint32_t cell[3];
  double within[3];
  for (int axis = 0; axis < 3; ++axis) {
    auto whole = static_cast<std::int64_t>(point[axis]);
    whole -= static_cast<double>(whole) > point[axis] ? 1 : 0;
    cell[axis] = static_cast<std::uint32_t>(whole);
    within[axis] = point[axis] - static_cast<double>(whole);
  }
  // To the edges of a cube: by the axis that is left out, then by two signs.
  static constexpr double edges[12][3] = {{0, 1, 1}, {0, 1, -1}, {0, -1, 1}, {0, -1, -1},
                                          {1, 0, 1}, {-1, 0, 1}, {1, 0, -1}, {-1, 0, -1},
                                          {1, 1, 0}, {-1, 1, 0}, {1, -1, 0}, {-1, -1, 0}};
  double corners[8][4];  // The gradient, then the value.
  for (std::uint32_t i = 0; i < 8; ++i) {
    const std::uint32_t x = i & 1, y = i >> 1 & 1, z = i >> 2;
    std::uint32_t code =
        (cell[0] + x) * 0x8DA6B343U + (cell[1] + y) * 0xD8163841U + (cell[2] + z) * 0xCB1AB31FU;
    code = (code ^ (code >> 16)) * 0x7FEB352DU;
    code = (code ^ (code >> 15)) * 0x846CA68BU;
    code ^= code >> 16;
    const double* edge = edges[(((code >> 16) * 3U) >> 16) * 4 + (code & 3)];
    std::copy_n(edge, 3, corners[i]);
    corners[i][3] = edge[0] * (within[0] - x) + edge[1] * (within[1] - y) + edge[2] * (within[2] - z);
  }
  for (int axis = 0, size = 4; axis < 3; ++axis, size /= 2) {
    const double t = within[axis];
    const double fade = t * t * t * (10 + t * (6 * t - 15)), fade_rate = 30 * t * t * (1 - t) * (1 - t);
    for (int i = 0; i < size; ++i) {
      const double *from = corners[2 * i], *to = corners[2 * i + 1];
      const double rise = to[3] - from[3];
      for (int k = 0; k < 4; ++k) corners[i][k] = from[k] + (to[k] - from[k]) * fade;
      corners[i][axis] += rise * fade_rate;
    }
  }
  return {corners[0][3], {corners[0][0], corners[0][1], corners[0][2]}};
}

}  // namespace glint
