#pragma once

#include "base/transform.hpp"

namespace glint {

/// A Transform rounded for the kernels.
struct FloatTransform {
  std::array<Vec3f, 3> rows;
  Vec3f offset;

  FloatTransform() = default;
  explicit FloatTransform(const Transform& map)
      : rows{map.row(0).as<float>(), map.row(1).as<float>(), map.row(2).as<float>()},
        offset(map.offset.as<float>()) {}

  Vec3f vector(Vec3f v) const { return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)}; }
};

}  // namespace glint
