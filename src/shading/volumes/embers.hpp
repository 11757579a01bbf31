#pragma once

#include "shading/volumes/table.hpp"

namespace glint::volumes {

/// How a point chooses among the bodies that glow: by the light that each would bring.
class EmberChoice {
 public:
  EmberChoice(const Table& table, Vec3f point) : point_(point) {
    for (const std::uint32_t index : table.glowing) total_ += worth(table.bodies[index]);
  }

  double chance(const Body& body) const { return worth(body) / total_; }
  /// By volume, of a place in a cell with this `glow`.
  double volume_density(const Body& body, float glow) const {
    return chance(body) * glow / (body.matter->glow_sums.back() * body.cell_volume);
  }
  /// As in Ember.
  float density(const Body& body, float glow) const {
    return static_cast<float>(std::min(volume_density(body, glow) * body.thickness, 1e30));
  }

 private:
  double worth(const Body& body) const {
    const Vec3f way = body.center - point_;
    return body.power / (double{dot(way, way)} + double{body.thickness} * body.thickness + 1e-60);
  }

  Vec3f point_;
  double total_ = 0;
};

}  // namespace glint::volumes
