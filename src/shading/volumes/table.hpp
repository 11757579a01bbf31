#pragma once

#include "shading/volumes/matter.hpp"
#include "solids/box_tree.hpp"

namespace glint::volumes {

/// A Matter at its place in render space.
struct Body {
  std::shared_ptr<const Matter> matter;
  FloatTransform to_cells, from_cells;
  Color extinction, scattering;  ///< At a density of 1.
  float anisotropy = 0;
  float emission_scale = 0;  ///< Turns the Matter's emission into that for a distance in render space.
  Color ambient;             ///< The light that Whitted has it scatter everywhere.
  /// Densities stop here, where light gets no visible way in, so that a pole cannot stall a ray.
  float densest = 0;
  int priority = 0;
  std::uint32_t solid = 0;  ///< The index of the Interior that it fills, or 0 if it has no surface.
  bool is_grey = true;      ///< Whether its extinction is, everywhere.

  // Only if it glows:
  double cell_volume = 0, power = 0;
  Vec3f center;         ///< Of its light.
  float thickness = 0;  ///< The side of a cube that is as large as what glows.
};

struct Table {
  std::vector<Body> bodies;
  std::vector<std::uint32_t> glowing;  ///< Indices of bodies.
  BoxTree tree;                        ///< Of the bodies, if there are many.
  Vec3f low, high;                     ///< Of a box around them all.
  /// Whether any is there or not by the solids that a ray is in.
  bool minds_solids = false;
  /// Whether a pixel has one sample. Marching then takes fine, regular steps, and else coarse, random ones.
  bool is_sampled_once = false;
};

}  // namespace glint::volumes
