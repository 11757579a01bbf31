#pragma once

#include <vector>

#include "shapes/implicit.hpp"

namespace glint {

struct CsgNode {
  enum class Operation : std::uint8_t { leaf, join, intersect, subtract };

  Operation operation = Operation::leaf;
  std::uint32_t parent = 0;  ///< An earlier node. The first node is the whole solid.
  bool subtracted = false;   ///< From its parent.

  /// A leaf is one closed solid, whose surface is these objects, counted from the Csg's own.
  std::uint32_t first_piece = 0, pieces = 0;
  /// Its triangles do not all wind the same way, so inside is where a ray has crossed an odd number.
  bool by_parity = false;
  /// It has no material, so a cut that it makes shows that of the part that is cut.
  bool bare = false;
};

/// Solids joined, intersected and subtracted. Their surfaces are the objects that follow this one in the
/// scene, each with its own material and transform. A hit is on one of those, and is shaded as usual.
struct Csg : SolidShape {
  std::shared_ptr<const std::vector<CsgNode>> nodes;

  static constexpr ShapeTraits traits{
      .primitive = "csg", .primitives = "csgs", .takes_any_transform = true, .in_tree = false};
};

}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// No hit is on the whole.
inline Chart chart_of(const Csg& /*shape*/, const ChartQuery& /*at*/) { return {}; }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
