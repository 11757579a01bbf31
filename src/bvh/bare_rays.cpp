#include "bvh/bare_rays.hpp"

namespace glint {

void cast_rays(std::string_view simd, const Geometry& geometry, const std::uint32_t* tints,
               std::span<BareRay> rays, bool shadow) {
  GLINT_KERNEL_FOR(simd, cast_bare_rays)(geometry, tints, rays, shadow);
}

}  // namespace glint
