#pragma once

#include <functional>

#include "shapes/implicit.hpp"
#include "shapes/triangles.hpp"

namespace glint {

class Grid;

/// They multiply the material's keys of the same names. Either may be null.
struct VolumeGrids {
  std::shared_ptr<const Grid> density, temperature;

  /// Of those that hold anything. For these two there must be a density.
  Bounds bounds() const;
  bool is_empty() const;
  bool operator==(const VolumeGrids&) const = default;
};

/// Its material's medium with no surface around it. It fills the bounds of its grids, or else its box.
struct Volume : SolidShape {
  struct Content {
    /// By the frame. It may be empty. Throws Error.
    std::function<VolumeGrids(double)> grids_at;
    std::optional<std::pair<int, int>> frames;  ///< The first and last, if they change.
    bool is_hot = false;  ///< Whether its temperature is in kelvin if the material gives no factor.
    /// Points around what shows of it, to frame that in place of the box. It may be null.
    std::shared_ptr<const std::vector<Vec3>> outline;
  };
  std::shared_ptr<const Content> content = std::make_shared<const Content>();

  /// The content, which it then shares with no other.
  Content& edit() {
    const auto copy = std::make_shared<Content>(*content);
    content = copy;
    return *copy;
  }

  double reach(const Vec3& direction) const {
    return std::min(SolidShape::reach(direction), content->outline
                                                      ? points_reach(*content->outline, direction)
                                                      : std::numeric_limits<double>::infinity());
  }

  static constexpr ShapeTraits traits{
      .primitive = "volume", .primitives = "volumes", .takes_any_transform = true, .in_tree = false};
};

}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// No ray hits it.
inline Chart chart_of(const Volume& /*shape*/, const ChartQuery& /*at*/) { return {}; }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
