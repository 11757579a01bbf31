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

  bool empty() const { return quads_.size() == 0; }

  struct Query {
    Vec3f point, normal;
    std::uint32_t sample_index;
    float random;
    bool glancing;  ///< Its light is spread again before it is seen, so a few photons are enough.
  };
  struct Gathered {
    Color density;                   ///< Power by area.
    const PhotonMap* map = nullptr;  ///< If there are any.
    std::uint32_t chosen = 0;        ///< One of them, by its part in that.
  };
  /// The photons around a point, on surfaces that face roughly as `normal` does. Where they crowd, `random`
  /// picks some to stand for all.
  Gathered gather(const Query& query) const;
  /// All but its `set` and `typical`.
  Photon photon(std::uint32_t index) const;

 private:
  /// Four neighbours, each in a lane of a Float4.
  struct alignas(16) Quad {
    float position[3][4], normal[3][4], power[3][4];
  };
  struct Arrival {
    Vec3f to_light;
    bool can_be_hit;
  };
  struct Range {
    std::uint32_t begin, end;
  };
  using Cell = Vector3<std::int64_t>;

  Cell cell_at(Vec3f point) const;
  /// A hash, below the number of buckets. The eight cells around a corner differ in its last three bits.
  std::size_t code_of(Cell cell) const;
  /// Those of one cell lie side by side, as the samples of a pixel read them all.
  std::size_t bucket_of(std::size_t code, std::uint32_t set) const {
    return (code * sets_ + set) & (bucket_starts_.size() - 2);
  }
  /// The buckets of a set that reach to a point, but for most of the empty ones.
  std::span<const Range> buckets_around(Vec3f point, std::uint32_t set, std::array<Range, 8>& ranges) const;

  // Photons lie by bucket, then in the order given.
  Buffer<Quad> quads_;
  Buffer<Arrival> arrivals_;
  std::vector<std::uint32_t> bucket_starts_;
  /// By code. Most cells are empty, and this tells so without a wait for memory.
  std::vector<bool> occupied_;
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
  PhotonMap::Gathered gather(const PhotonMap::Query& query, float blend) const;
};

}  // namespace glint
