#pragma once

#include <bit>

#include "shading/material_table.hpp"

namespace glint {

/// The solids that a ray is inside, a byte each, with the last one entered in the lowest. Of more than four,
/// the outermost are forgotten. After Schmidt and Budge, "Simple Nested Dielectrics in Ray Traced Images",
/// 2002.
class MediumStack {
 public:
  explicit MediumStack(std::uint32_t packed) : packed_(packed) {}

  std::uint32_t packed() const { return packed_; }
  MediumStack entering(std::uint32_t medium) const { return MediumStack(packed_ << 8 | medium); }

  MediumStack leaving(std::uint32_t medium) const {
    for (int shift = 0; shift < 32; shift += 8) {
      if ((packed_ >> shift & 255) != medium) continue;
      const std::uint32_t later = (1U << shift) - 1;
      return MediumStack((packed_ & later) | (packed_ >> 8 & ~later));
    }
    return *this;
  }

  bool holds(std::uint32_t medium) const { return leaving(medium).packed_ != packed_; }

  /// As if `medium` had been entered before all others.
  MediumStack enclosed_by(std::uint32_t medium) const {
    const int shift = (static_cast<int>(std::bit_width(packed_)) + 7) / 8 * 8;
    return shift < 32 ? MediumStack(packed_ | medium << shift) : *this;
  }

  MediumStack shared_with(MediumStack other) const {
    MediumStack shared(0);
    for (std::uint32_t rest = packed_; rest != 0; rest >>= 8) {
      if (other.holds(rest & 255)) shared = shared.enclosed_by(rest & 255);
      other = other.leaving(rest & 255);
    }
    return shared;
  }

  /// The medium that fills the space: the last one entered of those with the highest priority.
  std::uint32_t filling(const std::vector<Interior>& media) const {
    std::uint32_t best = packed_ & 255;
    for (std::uint32_t rest = packed_ >> 8; rest != 0; rest >>= 8) {
      if (media[rest & 255].priority > media[best].priority) best = rest & 255;
    }
    return best;
  }

 private:
  std::uint32_t packed_;
};

}  // namespace glint
