#pragma once

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include "bvh/bare_rays.hpp"

namespace glint {

/// The triangles and spheres of a scene, in glint's render space, under Embree's BVH.
class EmbreeScene {
 public:
  /// Throws Error if there are other shapes, or instances.
  explicit EmbreeScene(const Geometry& geometry);
  EmbreeScene(const EmbreeScene&) = delete;
  EmbreeScene& operator=(const EmbreeScene&) = delete;
  ~EmbreeScene();

  double build_seconds() const { return build_seconds_; }

  /// As cast_rays, but they set only `hit`. The second takes a multiple of 16 rays.
  void cast_singly(std::span<BareRay> rays, bool shadow) const;
  void cast_packets(std::span<BareRay> rays, bool shadow) const;

 private:
  RTCDevice device_;
  RTCScene scene_;
  double build_seconds_ = 0;
};

}  // namespace glint
