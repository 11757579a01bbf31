#pragma once

#include <array>

namespace glint {

/// Below this, the sheen's rim would be too thin for its table.
inline constexpr float least_sheen_roughness = 0.09F;

/// The share of light that a white sheen reflects, as sheen.hpp evaluates it before scaling. It
/// passes 1 for smooth sheens at grazing angles.
class SheenTable {
 public:
  /// Makes the table on first use.
  static const SheenTable& get();

  /// `cosine` is that between the view and the normal. Both are from 0 to 1.
  float albedo(float cosine, float roughness) const;

 private:
  SheenTable();

  /// By the square roots of both numbers.
  static constexpr int size = 24;
  std::array<std::array<float, size>, size> albedos_{};
};

}  // namespace glint
