#include "prepare/photon_focus.hpp"

#include <algorithm>

namespace glint {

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
    focus = sphere_around(aims, 0.95);
    focus->radius *= 1 + 2 / std::sqrt(static_cast<float>(aims.size()));
    if (focus->radius == 0) return std::nullopt;
    if (reach == view.radius) return focus;
    if (!(reach < 0.7F * earlier_reach)) return std::nullopt;
    earlier_reach = reach;
  }
}

}  // namespace glint
