#pragma once

#include <algorithm>

#include "base/limits.hpp"

namespace glint::limits {

/// Of one cloud.
inline constexpr std::int64_t points = 200'000'000;

/// What an archive of this size may unpack to. Meshes as XML shrink to a tenth or so, and a bomb to a
/// thousandth.
constexpr std::uint64_t unpacked_bytes(std::uint64_t packed) {
  return std::clamp(200 * packed, std::uint64_t{64} << 20, std::uint64_t{4} << 30);
}

}  // namespace glint::limits
