#include "prepare/photon_focus.hpp"

#include <algorithm>

namespace glint {
namespace {

/// About the median of the points, and holding all but the outliers.
PhotonTarget sphere_around(std::span<const Vec3f> points) {
  constexpr double share = 0.95;
  PhotonTarget sphere;
  std::vector<float> values(points.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(points, values.begin(), [&](Vec3f point) { return point[axis]; });
    std::ranges::sort(values);
    sphere.center[axis] = values[values.size() / 2];
  }
  std::ranges::transform(points, values.begin(), [&](Vec3f point) { return length(point - sphere.center); });
  std::ranges::sort(values);
  sphere.radius = values[static_cast<std::size_t>(static_cast<double>(values.size()) * share)];
  return sphere;
}

}  // namespace

std::vector<PhotonTarget> nested_views(Vec3f eye, std::span<const Vec3f> seen) {
  std::vector<Vec3f> points(seen.begin(), seen.end());
  std::ranges::stable_sort(points, {}, [&](Vec3f point) { return length(point - eye); });
  std::vector<PhotonTarget> views;
  // The farthest may lie at the horizon.
  for (const std::size_t percent : {95, 75, 50}) {
    const std::size_t count = points.size() * percent / 100;
    if (count < 8) break;
    PhotonTarget view = sphere_around(std::span(points).first(count));
    view.radius *= 1.35F;  // Its rim is not used.
    if (view.radius > 0 && (views.empty() || 2 * view.radius < views.back().radius)) views.push_back(view);
  }
  std::ranges::reverse(views);
  return views;
}

std::optional<PhotonTarget> find_focus(const PhotonTarget& view, std::size_t count,
                                       const PhotonTrial& trial) {
  const std::size_t enough = count / 128;
  const auto distance = [&](const TrialPhoton& photon) { return length(photon.landed - view.center); };
  std::optional<PhotonTarget> focus;
  for (float earlier_reach = std::numeric_limits<float>::max();;) {
    std::vector<TrialPhoton> photons = trial(focus);
    if (photons.size() < enough) return std::nullopt;
    std::ranges::stable_sort(photons, {}, distance);
    const float reach = std::max(distance(photons[enough - 1]), view.radius);
    std::vector<Vec3f> aims;
    for (const TrialPhoton& photon : photons) {
      if (distance(photon) <= reach) aims.push_back(photon.straightened);
    }
    focus = sphere_around(aims);
    focus->radius *= 1 + 2 / std::sqrt(static_cast<float>(aims.size()));
    if (focus->radius == 0) return std::nullopt;
    if (reach == view.radius) return focus;
    if (!(reach < 0.7F * earlier_reach)) return std::nullopt;
    earlier_reach = reach;
  }
}

}  // namespace glint
