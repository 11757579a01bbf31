#pragma once

#include <array>

#include "simd/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The lanes of one register that have a bit in `chosen`, moved to the front.
GLINT_INLINE hn::Vec<UIntTag> compressed(hn::Vec<UIntTag> values, std::uint32_t chosen) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_SCALAR
  return hn::Compress(values, hn::RebindMask(UIntTag(), mask_of(chosen).raw[0]));
#else
  // With Highway 1.0's own Compress, tracing takes a quarter longer on AVX2.
  static constexpr auto members = [] {
    std::array<std::array<std::uint8_t, register_lanes>, 1 << register_lanes> all{};
    for (std::size_t set = 0; set < all.size(); ++set) {
      for (int lane = 0, size = 0; lane < register_lanes; ++lane) {
        if ((set >> lane & 1) != 0) all[set][size++] = lane;
      }
    }
    return all;
  }();
  const auto from =
      hn::PromoteTo(IntTag(), hn::LoadU(hn::Rebind<std::uint8_t, IntTag>(), members[chosen].data()));
  return hn::TableLookupLanes(values, hn::IndicesFromVec(UIntTag(), from));
#endif
}

/// Stores the lanes in `chosen` one after the other. It may write over all `lanes` places from `to` on.
GLINT_INLINE void store_chosen(std::uint32_t chosen, const UInt& values, std::uint32_t* to) {
#pragma GCC unroll 2
  for (int part = 0; part < registers_for<lanes>; ++part) {
    const std::uint32_t own = chosen >> part * register_lanes & ((1U << register_lanes) - 1);
    hn::StoreU(compressed(values.raw[part], own), UIntTag(), to);
    to += count(own);
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
