#pragma once

#include <bit>

#include "prepare/prepared_scene.hpp"

namespace glint {

/// Which of a scene's moments each sample sees. A pixel's samples take them by van der Corput's sequence.
/// Pixels fall into groups, each with its own offset in time, so that few samples give noise and not a row of
/// copies. The samples of one number and group are traced together.
class Shutter {
 public:
  /// The scene must have moments.
  explicit Shutter(const PreparedScene& scene)
      : moments_(scene.moments),
        places_(std::min(static_cast<std::uint32_t>(moments_.size()), most_places)),
        seed_(scene.settings.seed) {
    const auto samples = static_cast<std::uint32_t>(scene.settings.samples);
    // Other counts would favour the early part of the exposure, unless the offsets span all of it.
    const std::uint32_t strata = samples >= most_strata         ? most_strata
                                 : std::has_single_bit(samples) ? samples
                                                                : 1;
    groups_ = std::max(places_ / strata, 1U);
  }

  std::uint32_t groups() const { return groups_; }
  std::uint32_t group_of(std::uint32_t x, std::uint32_t y) const {
    // Roberts's R2 lattice, whose noise is fine-grained.
    const std::uint32_t phase = x * 0xC13FA9A9U + y * 0x91E10DA5U + seed_ * 0x9E3779B9U;
    return static_cast<std::uint32_t>(std::uint64_t{phase} * groups_ >> 32);
  }

  const PreparedScene& moment(std::uint32_t sample, std::uint32_t group) const {
    std::size_t place = 0;
    for (std::size_t step = places_ / 2; step > 0; step /= 2, sample >>= 1) place += (sample & 1) * step;
    place ^= group;
    // Of the moments that share a place, each group sees another.
    const std::size_t sharing = moments_.size() / places_;
    return moments_[place * sharing + (group + 3 * (place + sample)) % sharing];
  }

 private:
  static constexpr std::uint32_t most_strata = 32;
  /// More would make more groups, whose batches would be too small.
  static constexpr std::uint32_t most_places = 256;

  std::span<const PreparedScene> moments_;
  std::uint32_t places_, seed_, groups_;
};

}  // namespace glint
