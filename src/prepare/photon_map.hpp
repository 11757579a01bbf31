#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "base/memory.hpp"
#include "base/vector.hpp"

namespace glint {

/// Light that reached a matte or glossy surface by way of mirrors or glass alone.
struct Photon {
  Vec3f position;
  Vec3f normal;  ///< Of the surface, on the side that was hit.
  Color power;   ///< Flux over pi, so that power by area, times kd, is radiance.
  Vec3f to_light;
  std::uint16_t set;
  bool typical;     ///< Whether it has a say in the radius. Those on glass have none.
  bool can_be_hit;  ///< Its source, by paths.
};

/// Photons in a hashed grid. They are divided into sets, each a full but coarse estimate. A sample reads one
/// set, so a pixel's samples together read each photon near it about once.
class PhotonMap {
 public:
  PhotonMap() = default;
  /// `sets` is a power of two. A `radius` of 0 is chosen from the photons' density, up to `widest`.
  PhotonMap(std::span<const std::vector<Photon>> runs, std::uint32_t sets, float radius,
            float widest = std::numeric_limits<float>::max());

  bool empty() const { return photons_.size() == 0; }
  struct Gathered {
    Color density;                   ///< Power by area.
    const Photon* chosen = nullptr;  ///< One of them, by its part in that.
  };
  /// The photons around a point, on surfaces that face roughly as `normal` does. Where they crowd, `random`
  /// picks some to stand for all.
  Gathered gather(Vec3f point, Vec3f normal, std::uint32_t sample_index, double random) const;

 private:
  using Cell = Vector3<std::int64_t>;
  Cell cell_at(Vec3f point) const;
  /// That of the first set. The others follow, as the samples of a pixel read them all.
  std::size_t first_bucket_of(Cell cell) const;

  Buffer<Photon> photons_;   ///< By bucket, then in the order given.
  Buffer<Vec3f> positions_;  ///< Theirs again, as most are only found to be too far.
  std::vector<std::uint32_t> bucket_starts_;
  std::uint32_t sets_ = 1;
  float radius_ = 0;
};

/// Maps for nested parts of a scene, so that what is near the camera gets many photons and a small radius.
struct PhotonMaps {
  struct Part {
    Vec3f center;
    float radius;
    /// They add up. Photons of very different weights are kept apart, as each kind needs its own radius.
    std::array<PhotonMap, 3> maps;
  };

  PhotonMap whole;
  std::vector<Part> parts;  ///< The smallest first.

  bool empty() const { return whole.empty() && parts.empty(); }
  /// As for one map. `blend` is a second random number, which picks between the maps near a part's rim.
  PhotonMap::Gathered gather(Vec3f point, Vec3f normal, std::uint32_t sample_index, float random,
                             float blend) const;
};

}  // namespace glint
