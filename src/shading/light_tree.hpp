#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/float4.hpp"
#include "shading/lights/light_bound.hpp"

namespace glint {

/// Chooses among many sources of light by what each is likely to give a point, after Conty and Kulla,
/// "Importance Sampling of Many Lights with Adaptive Tree Splitting", 2018. Every source that can light the
/// point has a chance. Sources are known by their index in the list that the tree was built from.
class LightTree {
 public:
  struct Pick {
    Vec3f point;
    Vec3f normal;   ///< Zero for a point within a medium, which takes light from all sides.
    double random;  ///< From 0 to 1. Afterwards, what is left of it.
    std::uint32_t source = 0;
    float chance = 1;  ///< 0 if none was found.
  };

  LightTree() = default;
  explicit LightTree(std::span<const LightBound> sources);

  bool empty() const { return nodes_.empty(); }
  const LightBound& bound() const { return bound_; }

  /// Chooses for up to 32 points, which take turns, as each step down the tree waits for the one before.
  void pick(std::span<Pick> picks) const;
  float chance(std::uint32_t source, Vec3f point, Vec3f normal) const;

  // These replace `found` by a list, in rising order, that holds at least the sources named.

  /// Those that a ray meets before `t_max`.
  void find_along(Vec3f origin, Vec3f direction, float t_max, std::vector<std::uint32_t>& found) const;
  /// Those within `reach` of a point.
  void find_near(Vec3f point, float reach, std::vector<std::uint32_t>& found) const;
  /// Those that shine on any part of a box.
  void find_shining(Vec3f center, Vec3f half_size, std::vector<std::uint32_t>& found) const;

 private:
  static constexpr int width = 4;
  static constexpr std::uint32_t leaf = 1U << 31, no_child = ~0U;

  /// The members of a LightBound for each child.
  struct Node {
    Float4 center[3], half_size[3], axis[3];
    Float4 steady, falling, softening, spread, least_cosine;
    Float4 back;                    ///< -1 if it shines to both sides, else 1.
    std::uint32_t children[width];  ///< A node, or a source with the bit `leaf`.
    std::uint32_t place;            ///< The parent's index times `width`, plus that among its children.
  };
  struct View;

  LightBound add_node(std::span<const LightBound> sources, std::span<std::uint32_t> order,
                      std::uint32_t place, int depth);
  static Float4 importance(const Node& node, Vec3f point, Vec3f normal);
  void step_down(Pick& pick, const Float4& values) const;
  template <typename Test>
  void find(const Test& test, std::vector<std::uint32_t>& found) const;

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> places_;  ///< For each source, as in a Node.
  LightBound bound_;
};

}  // namespace glint
