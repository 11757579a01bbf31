#pragma once

#include <bit>

#include "integrators/sample_tracer.hpp"

namespace glint {

/// Which of a scene's moments each sample sees. A pixel's samples take them by van der Corput's sequence.
/// Pixels fall into groups, each with its own offset in time, so that few samples give noise and not a row of
/// copies. The samples of one number and group are traced together. What glides needs few moments, as each
/// ray meets it at a time of its own within one.
class Shutter {
 public:
  /// The scene must have moments.
  explicit Shutter(const PreparedScene& scene)
      : moments_(scene.moments),
        places_(std::min(static_cast<std::uint32_t>(moments_.size()), most_places)),
        seed_(scene.settings.seed) {
    const auto samples = static_cast<std::uint32_t>(scene.settings.samples);
    // Other counts would favour the early part of the exposure, unless the offsets span all of it.
    strata_ = samples >= most_strata ? most_strata : std::has_single_bit(samples) ? samples : 1;
    groups_ = std::max(places_ / strata_, 1U);
  }

  std::uint32_t groups() const { return groups_; }
  std::uint32_t group_of(std::uint32_t x, std::uint32_t y) const {
    return static_cast<std::uint32_t>(std::uint64_t{phase_of(x, y)} * groups_ >> 32);
  }

  const PreparedScene& moment(std::uint32_t sample, std::uint32_t group) const {
    const std::size_t place = (std::uint64_t{reversed(sample)} * places_ >> 32) ^ group;
    // Of the moments that share a place, each group sees another.
    const std::size_t sharing = moments_.size() / places_;
    return moments_[place * sharing + (group + 3 * (place + sample / places_)) % sharing];
  }

  /// For samples that have their places and their moment.
  void set_times(SampleBatch& batch) const {
    if (batch.moment->tables.geometry->glide_step == 0) return;
    for (int i = 0; i < batch.size; ++i) {
      const std::uint32_t offset = phase_of(batch.x[i], batch.y[i]) >> std::countr_zero(strata_);
      batch.times[i] =
          static_cast<float>((reversed(batch.index[i]) ^ offset) * places_ >> 8) * 0x1p-24F - 0.5F;
    }
  }

  /// The scene at about the time of a sample, for rays that have none of their own.
  PreparedScene instant(std::uint32_t sample) const {
    PreparedScene scene = moment(sample, groups_ / 2);
    const Geometry& own = *scene.tables.geometry;
    if (own.glide_step == 0) return scene;
    const float middle = 0.5F * static_cast<float>(places_) / static_cast<float>(std::max(strata_, places_));
    const float time = static_cast<float>(reversed(sample) * places_) * 0x1p-32F + middle - 0.5F;
    scene.tables.geometry = join_layers(own.layers, own.seats, own.glide_share + time * own.glide_step);
    return scene;
  }

 private:
  /// van der Corput's sequence, in units of 2^-32. Higher bits of the sample would not matter.
  static std::uint32_t reversed(std::uint32_t sample) {
    static constexpr auto of_bytes = [] {
      std::array<std::uint32_t, 256> all{};
      for (std::uint32_t i = 1; i < all.size(); ++i) all[i] = all[i / 2] / 2 | i << 31;
      return all;
    }();
    return of_bytes[sample % 256] | of_bytes[sample / 256 % 256] >> 8;
  }
  /// Roberts's R2 lattice, whose noise is fine-grained.
  std::uint32_t phase_of(std::uint32_t x, std::uint32_t y) const {
    return x * 0xC13FA9A9U + y * 0x91E10DA5U + seed_ * 0x9E3779B9U;
  }

  static constexpr std::uint32_t most_strata = 32;
  /// More would make more groups, whose batches would be too small.
  static constexpr std::uint32_t most_places = 256;

  std::span<const PreparedScene> moments_;
  std::uint32_t places_, seed_, strata_, groups_;
};

}  // namespace glint
