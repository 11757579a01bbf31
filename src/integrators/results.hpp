#pragma once

#include <cstdint>

namespace glint {

/// What a pixel holds. Those from `depth` to `uv` describe the first hit at the pixel's centre, and are 0
/// where there is none. The rest are single terms of the first hit's colour, antialiased.
enum class Pass {
  color,
  depth,   ///< The length of the camera ray.
  normal,  ///< The shading normal in world space, facing the camera.
  id,      ///< The object's index plus 1.
  uv,
  albedo,
  ambient,
  diffuse,   ///< With shadows.
  specular,  ///< With shadows.
  shadow,    ///< The share of the direct light that arrives: 1 is fully lit.
};

/// Whether the pass has one sample, at the centre of the pixel and of the lens.
inline bool is_point_sampled(Pass pass) { return pass >= Pass::depth && pass <= Pass::uv; }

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
