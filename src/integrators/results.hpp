#pragma once

#include <cstdint>

#include "film/passes.hpp"

namespace glint {

enum class RayKind { camera, reflected, refracted, scattered };

/// Where light comes from that a surface looks for.
enum class LightOrigin { light, emitters, environment, photons };

struct RayCounts {
  std::uint64_t camera = 0;
  std::uint64_t camera_hits = 0;
  std::uint64_t reflection = 0;  ///< Diffuse and glossy bounces of a path too.
  std::uint64_t refraction = 0;
  std::uint64_t shadow = 0;
  /// Not traced because their sample's ray tree had outgrown its budget. Worth a warning.
  std::uint64_t dropped = 0;
  /// Samples whose colour came out as NaN or infinite. Only absurd colours should cause any.
  std::uint64_t non_finite = 0;

  std::uint64_t total() const { return camera + reflection + refraction + shadow; }

  RayCounts& operator+=(const RayCounts& other) {
    camera += other.camera;
    camera_hits += other.camera_hits;
    reflection += other.reflection;
    refraction += other.refraction;
    shadow += other.shadow;
    dropped += other.dropped;
    non_finite += other.non_finite;
    return *this;
  }
};

}  // namespace glint
