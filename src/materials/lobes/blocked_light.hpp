#pragma once

#include <array>

namespace glint {

/// The share of light that one GGX facet reflects or refracts into another, by the direction that it came
/// from. It is read from tables, each part of which is made on first use.
class BlockedLight {
 public:
  /// The tables' cosines are the squares of evenly spaced numbers.
  static constexpr int cosines = 24;
  struct Row {
    std::array<float, cosines> blocked;
    std::array<float, cosines> sums;  ///< Its integral over the square of the cosine, up to each.
    float refracted;                  ///< The part of the last sum that was on its way through.
  };

  static BlockedLight of_mirror(float roughness);
  /// `eta` is the index on the light's side over that on the other.
  static BlockedLight of_glass(float roughness, float eta, bool fresnel);

  /// `cosine` is that between the direction and the normal.
  float at(float cosine) const;
  /// For light that comes evenly from all directions, and the part of that which was refracted.
  float mean() const;
  float mean_refracted() const;
  /// That of a direction whose density is at(cosine) cosine / (pi mean()).
  float draw_cosine(float random) const;

 private:
  float mixed(const auto& value_of) const;

  std::array<const Row*, 4> rows_{};
  std::array<float, 4> weights_{};
};

}  // namespace glint
