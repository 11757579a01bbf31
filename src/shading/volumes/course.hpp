#pragma once

#include "shading/volumes/rays.hpp"
#include "shading/volumes/table.hpp"

namespace glint::volumes {

/// The part of a ray that lies in a body's box.
struct Course {
  const Body* body;
  Vec3f origin, step;  ///< In cells: where it enters, and how far it gets in a unit of render space.
  float start, length;

  /// `t` counts from the entry.
  Vec3f place(float t) const { return origin + step * t; }
  /// Between two places on the ray. Its length may be 0 or less.
  Course part(float from, float to) const {
    const float skipped = std::max(from - start, 0.0F);
    return {body, place(skipped), step, start + skipped, std::min(to - start, length) - skipped};
  }
  Color density(float t, const Matter::Cell& cell) const {
    if (cell.low == cell.high) return Color::all(cell.low);
    return min(Color::all(cell.high), max(Color::all(cell.low), body->matter->density(place(t))));
  }
  /// How many steps cross a part of a cell: `by_depth` for each optical depth, but no more than its detail
  /// calls for, and where it glows at least `by_detail` for each voxel.
  int steps_across(const Matter::Cell& cell, float distance, float by_depth, float by_detail) const;

  /// Calls visit(cell, from, to) for the cells that hold anything, in order, until it returns false
  /// (Amanatides and Woo, "A Fast Voxel Traversal Algorithm for Ray Tracing", 1987).
  template <typename Visit>
  void walk(const Visit& visit) const {
    const Matter& matter = *body->matter;
    float next[3], pace[3];
    int strides[3], left[3], index = 0, stride = 1;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const int last = matter.counts[axis] - 1;
      const auto cell = static_cast<int>(std::min(static_cast<float>(last), std::max(0.0F, origin[axis])));
      const bool rises = step[axis] > 0;
      index += cell * stride;
      pace[axis] = 1 / std::max(std::abs(step[axis]), 1e-30F);
      const float within = origin[axis] - static_cast<float>(cell);
      next[axis] = step[axis] == 0 ? length : (rises ? 1 - within : within) * pace[axis];
      strides[axis] = rises ? stride : -stride;
      left[axis] = rises ? last - cell : cell;
      stride *= last + 1;
    }
    for (float t = 0; t < length;) {
      const int axis = next[0] < next[1] ? (next[0] < next[2] ? 0 : 2) : (next[1] < next[2] ? 1 : 2);
      const float end = std::min(next[axis], length);
      if (end > t) {
        const Matter::Cell& cell = matter.cells[index];
        if (cell.high + cell.glow > 0 &&
            !visit({std::min(cell.low, body->densest), std::min(cell.high, body->densest), cell.glow}, t,
                   end))
          return;
        t = end;
      }
      if (--left[axis] < 0) return;
      index += strides[axis];
      next[axis] += pace[axis];
    }
  }
};

/// Those of the bodies that are there for the ray. The list lasts until this thread asks again.
const std::vector<Course>& courses_of(const SceneTables& tables, const Ray& ray);

/// Whether a body is there within the solids of a MediumStack.
bool is_present(const SceneTables& tables, const Body& body, std::uint32_t media);

/// That of the even medium in a MediumStack.
Color even_extinction(const SceneTables& tables, std::uint32_t media);

/// The optical depth that light gets through by a chance from 0 to 1: -log(chance), as in simd/lane_math.hpp.
inline float depth_for(float chance) {
  constexpr std::uint32_t sqrt_half = 0x3F3504F3;
  const std::uint32_t shifted = std::bit_cast<std::uint32_t>(chance) + (0x3F800000 - sqrt_half);
  const auto m = std::bit_cast<float>((shifted & 0x007FFFFF) + sqrt_half);
  const float s = (m - 1) / (m + 1), q = s * s;
  return static_cast<float>(127 - static_cast<int>(shifted >> 23)) * std::numbers::ln2_v<float> -
         s * (2 + q * (2.0F / 3 + q * (2.0F / 5 + q * (2.0F / 7))));
}

/// exp(-depth), likewise. It is 0 beyond a depth of 40.
inline float left_after(float depth) {
  if (!(depth < 40)) return 0;
  const float twos = std::max(depth, -40.0F) * -std::numbers::log2e_v<float>;
  const int whole = static_cast<int>(twos + 64.5F) - 64;
  const float x = (twos - static_cast<float>(whole)) * std::numbers::ln2_v<float>;
  const float series =
      1 + x * (1 + x * (0.5F + x * (1.0F / 6 + x * (1.0F / 24 + x * (1.0F / 120 + x / 720)))));
  return series * std::bit_cast<float>((whole + 127) << 23);
}
inline Color left_after(Color depth) {
  if (depth.x == depth.y && depth.y == depth.z) return Color::all(left_after(depth.x));
  return {left_after(depth.x), left_after(depth.y), left_after(depth.z)};
}

}  // namespace glint::volumes
