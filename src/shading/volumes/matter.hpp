#pragma once

#include "media/field.hpp"
#include "media/grid.hpp"
#include "media/varying.hpp"
#include "shading/texture_table.hpp"
#include "shapes/volume.hpp"

// Media that vary or glow. Their rays part at once, so they are traced one at a time, in plain floats with
// exactly rounded operations. Only lanes.hpp is a kernel.
namespace glint::volumes {

/// A grid, formula or texture, as seen from the space of a Matter's cells. If it is absent it is 1.
class Source {
 public:
  Source() = default;
  /// `from_cells` leads to the object's space.
  Source(const TextureRecord& texture, const Transform& from_cells);
  Source(std::shared_ptr<const Grid> grid, const Transform& from_cells);

  explicit operator bool() const { return grid_ || formula_ || pattern_; }
  Color at(Vec3f place) const;
  /// Of all channels.
  Interval range_within(const Bounds& cell) const;
  bool is_grey() const;

 private:
  std::shared_ptr<const Grid> grid_;
  std::shared_ptr<const Formula> formula_;
  std::shared_ptr<const TextureRecord> pattern_;
  Transform to_own_;
  FloatTransform rounded_to_own_;
  Color low_, span_ = Color::all(1);
  Interval pattern_range_{0, 1};
};

/// What decides a Matter.
struct Recipe {
  part::VaryingMedium medium;
  VolumeGrids grids;
  Vec3 low, high;  ///< The corners of its box.

  bool operator==(const Recipe&) const = default;
};

/// What is where in a medium, and a coarse grid of bounds on that. Places are measured in its cells, from the
/// corner of its box. Instances share it.
class Matter {
 public:
  struct Cell {
    float low = 0, high = 0;  ///< Bounds on every channel of the density.
    float glow = 0;           ///< About the mean emission. Above 0 if there may be any.
  };

  Matter(Recipe recipe, const std::vector<TextureRecord>& textures);

  /// Rounding may take it a little beyond the cell's bounds.
  Color density(Vec3f place) const;
  /// The share of scattering that is not absorbed.
  Color tint(Vec3f place) const;
  Color emission(Vec3f place) const;

  Recipe recipe;
  Grid::Index counts{};
  Transform from_cells;  ///< To the object's space.
  Vec3f detail;          ///< About how many voxels, or features of a pattern, a cell has along each axis.
  std::vector<Cell> cells;
  bool is_grey = true;  ///< Whether the density is.

  /// The indices of the cells that glow, and the running sum of their `glow`.
  std::vector<std::uint32_t> glowing;
  std::vector<double> glow_sums;
  double glowing_cells = 0;  ///< How many equal ones the glow is spread as widely as.

  Vec3f corner_of(std::size_t cell) const;

 private:
  void divide(const std::vector<TextureRecord>& textures);
  Cell measure(std::size_t index) const;
  Color value(Vec3f place) const;
  TransferStop transferred(float value) const;
  bool heat_varies() const { return own_heat_ || heat_; }

  Source own_density_, density_, own_heat_, heat_, tint_, emission_;
  std::vector<TransferStop> stops_;
};

}  // namespace glint::volumes
