#pragma once

#include "render/rendering.hpp"

namespace glint::testing {

/// An object of one strand. `keys` has its radius, and any others.
inline std::string strand_of(const std::vector<Vec3>& points, const std::string& keys) {
  std::string list;
  for (const Vec3& point : points) list += (list.empty() ? "" : ", ") + json(point);
  return R"({"type": "curves", "strands": [[)" + list + "]], " + keys + "}";
}

/// Seen down -z through a square window from -1 to 1, from z = 5.
inline std::string seen_flat(const std::string& objects, int side = 32) {
  return fmt::format(
      R"("camera": {{"type": "orthographic", "eye": [0, 0, 5], "look": [0, 0, -1], "height": 2}},
                        "render": {{"width": {0}, "height": {0}, "samples": 1}}, "objects": [{1}])",
      side, objects);
}

}  // namespace glint::testing
