#pragma once

#include <span>
#include <string>

#include "shapes/curves.hpp"

namespace glint {

struct ControlPoint {
  Vec3 position;
  double radius = 0;
};

/// Gives the points radii that go evenly along the strand, so that the curve has these at its ends.
void taper(std::span<ControlPoint> points, CurveBasis basis, double root, double tip);

class StrandsBuilder {
 public:
  explicit StrandsBuilder(CurveBasis basis) { strands_.basis = basis; }

  /// Only spares memory.
  void reserve(std::size_t strands, std::size_t points_in_each);
  /// Returns why the strand cannot be added, or an empty text. All strands have `colors` or none has: one for
  /// the strand, or if it is linear one for each point.
  std::string add(std::span<const ControlPoint> points, std::span<const Color> colors = {});

  bool empty() const { return strands_.size() == 0; }
  Curves finish() &&;

 private:
  Strands strands_;
};

/// The same linear strands with other radii.
Curves with_radii(const Curves& lines, double root, double tip);

}  // namespace glint
