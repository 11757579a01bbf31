#pragma once

#include <cstdint>
#include <vector>

#include "base/vector.hpp"

namespace glint {

/// Light that reached a diffuse surface by way of mirrors or glass alone.
struct Photon {
  Vec3f position;
  Vec3f normal;  ///< Of the surface, on the side that was hit.
  Color power;   ///< Flux over pi, so that power by area, times kd, is radiance.
  std::uint32_t set;
};

/// Photons in a hashed grid. They are divided into sets, each a full but coarse estimate. A sample reads one
/// set, so a pixel's samples together read each photon near it about once.
class PhotonMap {
 public:
  PhotonMap() = default;
  /// A `radius` of 0 is chosen from the photons' density.
  PhotonMap(const std::vector<Photon>& photons, std::uint32_t sets, float radius);

  bool empty() const { return photons_.empty(); }
  /// The power by area around a point, on surfaces that face roughly as `normal` does.
  Color density(Vec3f point, Vec3f normal, std::uint32_t sample_index) const;

 private:
  using Cell = Vector3<std::int64_t>;
  Cell cell_at(Vec3f point) const;
  std::size_t bucket_of(Cell cell, std::uint32_t set) const;

  std::vector<Photon> photons_;  ///< By bucket, then in the order given.
  std::vector<std::uint32_t> bucket_starts_;
  std::uint32_t sets_ = 1;
  float radius_ = 0;
};

}  // namespace glint
