#pragma once

#include "simd/lane_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Wellons's "lowbias32" integer hash, for one number or for lanes.
template <typename T>
GLINT_INLINE T hash(T x) {
  x = (x ^ (x >> 16)) * 0x7FEB352DU;
  x = (x ^ (x >> 15)) * 0x846CA68BU;
  return x ^ (x >> 16);
}

/// What random numbers are drawn for. Each use gets a sequence of its own.
enum class Use : std::uint32_t {
  pixel,
  lens,
  light,
  occlusion,
  blur,
  lobe,
  bounce,
  emitter,
  emitter_point,
  sky,
  mirror_ray,
  snell_ray,
  layer,
  lamp,
  learnt,
  photon,
  flight,
  wavelength,
  side
};

GLINT_INLINE std::uint32_t stream_of(std::uint32_t parent, Use use, std::uint32_t which = 0) {
  return hash(hash(parent + 0x9E3779B9U) + static_cast<std::uint32_t>(use) + (which << 8));
}

/// Points of the two-dimensional Sobol sequence, shuffled and Owen-scrambled anew for each pixel and stream
/// (Burley, "Practical Hash-based Owen Scrambling", 2020). A pure function of its arguments.
struct Sampler {
  UInt pixel_seed;
  UInt index;            ///< Of the sample within its pixel.
  std::uint32_t stream;  ///< Stands for the ray's place in its tree.

  /// Point `part` of the `parts` that this sample takes. They are well spread, also over a pixel's samples.
  GLINT_INLINE Point2 draw(Use use, std::uint32_t which = 0, std::uint32_t part = 0,
                           std::uint32_t parts = 1) const {
    const UInt seed = hash(pixel_seed ^ stream_of(stream, use, which));
    const UInt shuffled = reversed(scrambled(reversed(index * parts + part), seed));
    // With bits reversed, Sobol's first dimension is the index, and the second is Pascal's matrix times it.
    UInt second = shuffled ^ ((shuffled >> 1) & 0x55555555U);
    second = second ^ ((second >> 2) & 0x33333333U);
    second = second ^ ((second >> 4) & 0x0F0F0F0FU);
    second = second ^ ((second >> 8) & 0x00FF00FFU);
    second = second ^ (second >> 16);
    return {unit(scrambled(shuffled, hash(seed + 1U))), unit(scrambled(second, hash(seed + 2U)))};
  }

 private:
  GLINT_INLINE static UInt reversed(UInt x) {
    x = ((x >> 1) & 0x55555555U) | ((x & 0x55555555U) << 1);
    x = ((x >> 2) & 0x33333333U) | ((x & 0x33333333U) << 2);
    x = ((x >> 4) & 0x0F0F0F0FU) | ((x & 0x0F0F0F0FU) << 4);
    x = ((x >> 8) & 0x00FF00FFU) | ((x & 0x00FF00FFU) << 8);
    return (x >> 16) | (x << 16);
  }
  /// Laine and Karras's permutation, in which each bit depends only on those below it.
  GLINT_INLINE static UInt scrambled(UInt x, UInt seed) {
    x = x + seed;
    x = x ^ (x * 0x6C50B47CU);
    x = x ^ (x * 0xB82F1E52U);
    x = x ^ (x * 0xC7AFE638U);
    return x ^ (x * 0x8D22F6E6U);
  }
  /// Strictly between 0 and 1.
  GLINT_INLINE static Float unit(UInt x) { return to_float((reversed(x) >> 8) | 1U) * 0x1p-24F; }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
