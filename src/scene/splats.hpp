#pragma once

#include "shapes/mesh.hpp"
#include "shapes/point_cloud.hpp"

namespace glint {

/// Sizes each of the vertices by the spacing round it, and lays it along its normal or else along its
/// neighbours. Repeated points count once. There must be some, all finite.
Splats splats_of(Mesh points);

}  // namespace glint
