#pragma once

#include <array>

#include "base/float_vector.hpp"

namespace glint {

/// How a face of a cube map is seen from its centre.
struct CubeFace {
  Vec3f forward, right, up;
};

/// In the order of Environment::bitmaps. Top and bottom adjoin the front face.
inline constexpr std::array<CubeFace, 6> cube_faces{{
    {{1, 0, 0}, {0, 0, 1}, {0, 1, 0}},
    {{-1, 0, 0}, {0, 0, -1}, {0, 1, 0}},
    {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}},
    {{0, -1, 0}, {1, 0, 0}, {0, 0, -1}},
    {{0, 0, -1}, {1, 0, 0}, {0, 1, 0}},
    {{0, 0, 1}, {-1, 0, 0}, {0, 1, 0}},
}};

}  // namespace glint
