#pragma once

#include <string>

#include "glint/image.hpp"
#include "glint/scene.hpp"

namespace glint {

/// No option changes a pixel.
struct RenderOptions {
  int threads = 0;            ///< 0 uses every core.
  std::string simd = "auto";  ///< auto, scalar, sse4, avx2, avx512 or neon.
};

/// The linear, unclamped picture of the scene. Throws Error.
Image render(const Scene& scene, const RenderOptions& options = {});

}  // namespace glint
