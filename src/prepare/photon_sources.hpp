#pragma once

#include "prepare/photon_senders.hpp"
#include "prepare/photon_targets.hpp"

namespace glint {

/// One sender's share of the photons.
struct PhotonSource {
  enum class Kind { light, object, sky };

  Kind kind;
  std::uint32_t index;          ///< Among the scene's lights, or the senders' objects.
  std::optional<Vec3f> center;  ///< None for a sun or the sky.
  LightBound bound;
  std::uint32_t photons = 0;  ///< A multiple of `sets`.
  std::uint32_t sets = 1;
  std::optional<PhotonTarget> focus;  ///< What it aims at for the sake of the view.
  /// Around the hits that its photons are for, unless they are for all.
  std::optional<PhotonTarget> view;

  /// Whether what it sends to a target covers far more than the view.
  bool overshoots_view(const PhotonTargets& targets, std::size_t target) const;
};

/// How a source shares its photons out among the targets.
class PhotonAim {
 public:
  PhotonAim(const PhotonSource& source, const PhotonTargets& targets);

  /// The focus comes after the targets.
  std::size_t pick(float random) const;
  const PhotonTarget& target(std::size_t index) const {
    return focus_ && index == targets_.list.size() ? *focus_ : targets_.list[index];
  }

  struct Weight {
    /// One over the density, by area for a sun and else by solid angle, of all the ways in which the photon
    /// could have started. 0 if it does not count.
    float factor = 0;
    bool focused = false;
  };
  /// For a photon that was aimed at one target and is first turned at its `owner`.
  Weight weight(std::size_t aimed, std::size_t owner, Vec3f origin, Vec3f direction) const;

 private:
  double density(std::size_t index, std::size_t aimed, Vec3f origin, Vec3f direction) const;

  const PhotonTargets& targets_;
  std::optional<PhotonTarget> focus_;
  bool sun_;
  std::vector<double> before_;  ///< For each target, the chance of those before it; then 1.
};

/// They have no photons yet.
std::vector<PhotonSource> list_photon_sources(const SceneTables& tables, const PhotonSenders& senders);

void share_photons(const RenderSettings& settings, const PhotonTargets& targets,
                   std::span<PhotonSource> sources);

}  // namespace glint
