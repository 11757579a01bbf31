#include "scene/photometry.hpp"

#include <algorithm>
#include <cmath>

namespace glint {
namespace {

/// Two neighbours in a list of angles.
struct AnglePair {
  std::size_t first = 0, second = 0;
  float share = 0;  ///< Of the second.
  bool measured = true;

  AnglePair(const std::vector<float>& angles, float angle) {
    if (angles.size() == 1) return;
    constexpr float rounding = 1e-3F;
    measured = angle >= angles.front() - rounding && angle <= angles.back() + rounding;
    second = std::upper_bound(angles.begin() + 1, angles.end() - 1, angle) - angles.begin();
    first = second - 1;
    share = std::clamp((angle - angles[first]) / std::max(angles[second] - angles[first], 1e-6F), 0.0F, 1.0F);
  }
};

}  // namespace

float Photometry::share_at(float vertical_angle, float horizontal_angle) const {
  if (type == Type::c) {
    const float span = horizontal.back() - horizontal.front();
    float turn = horizontal_angle - horizontal.front();
    turn -= 360 * std::floor(turn / 360);
    if (span <= 180) turn = std::min(turn, 360 - turn);
    if (span <= 90) turn = std::min(turn, 180 - turn);
    horizontal_angle = horizontal.front() + turn;
  } else {
    if (horizontal.front() == 0) horizontal_angle = std::abs(horizontal_angle);
    if (vertical.front() == 0) vertical_angle = std::abs(vertical_angle);
  }
  const AnglePair down(vertical, vertical_angle), across(horizontal, horizontal_angle);
  if (!down.measured || !across.measured) return 0;
  const auto in_plane = [&](std::size_t plane) {
    const float* values = &shares[plane * vertical.size()];
    return values[down.first] + (values[down.second] - values[down.first]) * down.share;
  };
  const float start = in_plane(across.first);
  return start + (in_plane(across.second) - start) * across.share;
}

}  // namespace glint
