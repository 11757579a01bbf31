#pragma once

#include "bvh/slabs.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Has the cache fetch all of a node, or the start of a leaf. Fetching all of a full leaf is no faster.
template <std::size_t Bytes = 320>
GLINT_INLINE void prefetch(Child child) {
  static_assert(Bytes >= sizeof(Node));
#pragma GCC unroll 8
  for (std::size_t line = 0; line < Bytes; line += 64)
    __builtin_prefetch(std::bit_cast<const void*>(child.address() + line));
}

/// A packet's rays, with all that the tests of boxes and shapes want of them.
struct Walkers {
  ShapeRay<lanes> ray;
  LaneVec near_scale, far_scale;  ///< As in Slabs.
  Float t_floor;                  ///< No crossing counts as nearer.
  UInt signs;                     ///< The index into `octants`.
  UInt near_x, near_y, near_z;    ///< That Octant, which spares a lone ray the wait for a lookup.
  UInt z_axis;                    ///< As in ShapeRay.

  GLINT_INLINE Walkers(const LaneVec& origin, const LaneVec& direction, Float t_min, Float floor) {
    const LaneVec inverse{safe_inverse(direction.x), safe_inverse(direction.y), safe_inverse(direction.z)};
    near_scale = inverse * shrunk;
    far_scale = inverse * grown;
    t_floor = floor;
    signs = choose(inverse.x < 0.0F, 1U, 0U) | choose(inverse.y < 0.0F, 2U, 0U) |
            choose(inverse.z < 0.0F, 4U, 0U);
    constexpr Octant down = octants.back(), up = octants.front();
    near_x = choose(inverse.x < 0.0F, down.near_x, up.near_x);
    near_y = choose(inverse.y < 0.0F, down.near_y, up.near_y);
    near_z = choose(inverse.z < 0.0F, down.near_z, up.near_z);
    ray.origin = origin;
    ray.direction = direction;
    ray.t_min = t_min;
    ray.inverse_square_length = 1.0F / dot(direction, direction);

    const LaneVec size = abs(direction);
    const Mask along_x = size.x >= max(size.y, size.z);
    const Mask along_y = size.y >= size.z;
    z_axis = choose(along_x, 0U, choose(along_y, 1U, 2U));
    const LaneVec run = turn_axes(direction, along_x, along_y);
    const Float inverse_z = turn_axes(inverse, along_x, along_y).z;
    ray.turned_origin = turn_axes(origin, along_x, along_y);
    ray.shear = {run.x * inverse_z, run.y * inverse_z, run.z};
  }

  GLINT_INLINE Slabs<lanes> slabs() const { return {ray.origin, ray.origin, near_scale, far_scale, t_floor}; }

 private:
  GLINT_INLINE static Float safe_inverse(Float d) { return 1.0F / select(abs(d) < 1e-20F, 1e-20F, d); }
};

/// One of those rays, spread over the lanes in which it meets several boxes or primitives.
class LoneWalker {
 public:
  GLINT_INLINE LoneWalker(const Walkers& all, std::size_t lane)
      : all_(all), own_(bytes(all) + lane * sizeof(float)) {
    // Otherwise GCC keeps a pointer to each member through a loop over rays, and runs out of registers.
    asm("" : "+r"(own_));
  }

  GLINT_INLINE std::uint32_t signs() const { return read<std::uint32_t>(all_.signs); }
  GLINT_INLINE Octant octant() const {
    return {read<std::uint32_t>(all_.near_x), read<std::uint32_t>(all_.near_y),
            read<std::uint32_t>(all_.near_z)};
  }
  GLINT_INLINE Slabs<wide> slabs() const {
    return {spread(all_.ray.origin), spread(all_.ray.origin), spread(all_.near_scale), spread(all_.far_scale),
            read<float>(all_.t_floor)};
  }
  GLINT_INLINE ShapeRay<wide> ray() const {
    const ShapeRay<lanes>& rays = all_.ray;
    return {spread(rays.origin),     spread(rays.direction),     read<float>(rays.inverse_square_length),
            read<float>(rays.t_min), spread(rays.turned_origin), spread(rays.shear),
            read<int>(all_.z_axis)};
  }

 private:
  template <typename T>
  GLINT_INLINE static const std::byte* bytes(const T& object) {
    return reinterpret_cast<const std::byte*>(&object);
  }
  template <typename T, typename Member>
  GLINT_INLINE T read(const Member& member) const {
    return read_lane<T>(own_ + (bytes(member) - bytes(all_)), 0);
  }
  GLINT_INLINE Vectors<wide> spread(const LaneVec& member) const {
    return {read<float>(member.x), read<float>(member.y), read<float>(member.z)};
  }

  const Walkers& all_;
  const std::byte* own_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
