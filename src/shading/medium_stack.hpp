#pragma once

#include "shading/material_table.hpp"

namespace glint {

/// The solids that a ray is inside, in 32 bits. After Schmidt and Budge, "Simple Nested Dielectrics in Ray
/// Traced Images", 2002.
///
/// A *short* stack has a byte for each, with the last one entered in the lowest. Any other, which is deeper
/// or has a medium that fits no byte, is a place in a list that each thread keeps for the rays at hand.
class MediumStack {
 public:
  /// Below this, a medium's index is also the stack of it alone.
  static constexpr std::uint32_t short_media = 256;

  explicit MediumStack(std::uint32_t packed) : packed_(packed) {}

  /// Ends the life of all of this thread's stacks but the short ones.
  static void forget_long_ones();

  std::uint32_t packed() const { return packed_; }
  bool is_short() const { return packed_ < first_long; }

  MediumStack entering(std::uint32_t medium) const {
    const bool fits = packed_ < first_long / short_media && medium < short_media;
    return fits ? MediumStack(packed_ * short_media + medium) : listed({packed_, medium});
  }

  MediumStack leaving(std::uint32_t medium) const {
    const auto [outer, last] = top();
    return last == medium || packed_ == 0 ? MediumStack(outer) : leaving_outer(medium);
  }

  bool holds(std::uint32_t medium) const { return leaving(medium).packed_ != packed_; }

  /// As if `medium` had been entered before all others.
  MediumStack enclosed_by(std::uint32_t medium) const;
  MediumStack shared_with(MediumStack other) const;

  /// The medium that fills the space: the last one entered of those with the highest priority.
  std::uint32_t filling(const std::vector<Interior>& media) const {
    Entry entry = top();
    std::uint32_t best = entry.medium;
    while (entry.outer != 0) {
      entry = MediumStack(entry.outer).top();
      if (media[entry.medium].priority > media[best].priority) best = entry.medium;
    }
    return best;
  }

 private:
  static constexpr std::uint32_t first_long = 1U << 31;

  /// The last medium that was entered, and the stack before that.
  struct Entry {
    std::uint32_t outer, medium;
  };
  struct List;

  static List& list();
  static MediumStack listed(Entry entry);
  Entry listed_top() const;
  Entry top() const {
    return is_short() ? Entry{packed_ / short_media, packed_ % short_media} : listed_top();
  }
  MediumStack leaving_outer(std::uint32_t medium) const;
  /// With the media of `inner` on top, which lists the last one entered first.
  MediumStack under(const std::vector<std::uint32_t>& inner) const;

  std::uint32_t packed_;
};

}  // namespace glint
