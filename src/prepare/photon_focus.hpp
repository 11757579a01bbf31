#pragma once

#include <functional>
#include <optional>

#include "prepare/photon_targets.hpp"

namespace glint {

/// Spheres around the nearer parts of what is seen and around all of it, each much larger than the one
/// before.
std::vector<PhotonTarget> nested_views(Vec3f eye, std::span<const Vec3f> seen);

/// Where a photon has landed, and where it would be if its way were straightened out.
struct TrialPhoton {
  Vec3f landed, straightened;
};

using PhotonTrial = std::function<std::vector<TrialPhoton>(const std::optional<PhotonTarget>& focus)>;

/// What a source must aim at for its light to reach the `view`: the image of that in the mirrors and glass
/// between. Each trial sends `count` photons, and narrows the aim of the next. None if too few get there.
std::optional<PhotonTarget> find_focus(const PhotonTarget& view, std::size_t count, const PhotonTrial& trial);

}  // namespace glint
