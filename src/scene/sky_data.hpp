#pragma once

namespace glint {

/// By X, Y or Z; the ground's albedo, 0 or 1; the turbidity, 1 to 10; and the control point of a curve over
/// the sun's elevation. Each has the ten SkyModel::terms.
extern const double sky_coefficients[3 * 2 * 10 * 6 * 10];

}  // namespace glint
