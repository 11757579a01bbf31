#include "shading/volumes/matter.hpp"

#include "base/parallel.hpp"
#include "media/flame_color.hpp"

namespace glint::volumes {

Matter::Matter(Recipe given, const std::vector<TextureRecord>& textures) : recipe(std::move(given)) {
  const part::VaryingMedium& medium = recipe.medium;
  divide(textures);
  const auto source_of = [&](int texture) {
    return texture == no_texture ? Source() : Source(textures[texture], from_cells);
  };
  own_density_ = Source(recipe.grids.density, from_cells);
  if (medium.temperature.value > 0) own_heat_ = Source(recipe.grids.temperature, from_cells);
  density_ = source_of(medium.density.texture);
  heat_ = source_of(medium.temperature.texture);
  tint_ = source_of(medium.scattering_tint.texture);
  emission_ = source_of(medium.emission.texture);
  if (medium.transfer.texture != no_texture) stops_ = textures[medium.transfer.texture].field->stops;
  is_grey = !stops_.empty() || (own_density_.is_grey() && density_.is_grey());

  cells.resize(std::size_t{1} * counts[0] * counts[1] * counts[2]);
  parallel_chunks(cells.size(), 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) cells[i] = measure(i);
  });
  double sum = 0, squares = 0;
  for (std::uint32_t i = 0; i < cells.size(); ++i) {
    const double glow = cells[i].glow;
    if (glow == 0) continue;
    glowing.push_back(i);
    glow_sums.push_back(sum += glow);
    squares += glow * glow;
  }
  if (squares > 0) glowing_cells = sum * sum / squares;
}

/// Finer cells have tighter bounds, but take longer to walk through.
void Matter::divide(const std::vector<TextureRecord>& textures) {
  constexpr double voxels_a_cell = 4, most_cells = 32, cells_of_patterns = 8, features_of_patterns = 128;
  const part::VaryingMedium& medium = recipe.medium;
  const Bounds box{recipe.low, recipe.high};
  Vec3 wanted = Vec3::all(1), features = Vec3::all(1);
  const auto add_grid = [&](const Grid& grid, const Transform& to_grid) {
    const Transform to_voxels = grid.placement.inverse() * to_grid;
    for (int axis = 0; axis < 3; ++axis) {
      const double voxels = length(to_voxels.column(axis)) * box.size()[axis];
      features[axis] = std::max(features[axis], std::min(voxels, 1e6));
      wanted[axis] = std::max(wanted[axis], voxels / voxels_a_cell);
    }
  };
  for (const auto& grid : {recipe.grids.density, recipe.grids.temperature}) {
    if (grid) add_grid(*grid, {});
  }
  for (const int index : {medium.density.texture, medium.temperature.texture, medium.emission.texture,
                          medium.scattering_tint.texture}) {
    if (index == no_texture) continue;
    const Texture& texture = textures[index];
    if (texture.field && texture.field->grid) {
      add_grid(*texture.field->grid, texture.transform);
    } else {
      wanted = max(wanted, Vec3::all(texture.field ? most_cells : cells_of_patterns));
      features = max(features, Vec3::all(features_of_patterns));
    }
  }
  // A transfer list can pick thin shells out of the voxels.
  if (medium.transfer.texture != no_texture) features = max(features * 2, Vec3::all(features_of_patterns));
  Vec3 cell_size;
  for (int axis = 0; axis < 3; ++axis) {
    counts[axis] = static_cast<int>(std::min(wanted[axis] + 0.5, most_cells));
    cell_size[axis] = box.size()[axis] / counts[axis];
    detail[axis] = static_cast<float>(features[axis] / counts[axis]);
  }
  from_cells = Transform::translation(box.low) * Transform::scaling(cell_size);
}

Vec3f Matter::corner_of(std::size_t cell) const {
  const std::size_t row = cell / counts[0], layer = row / counts[1];
  return {static_cast<float>(cell % counts[0]), static_cast<float>(row % counts[1]),
          static_cast<float>(layer)};
}

Matter::Cell Matter::measure(std::size_t index) const {
  const part::VaryingMedium& medium = recipe.medium;
  const Vec3f corner = corner_of(index);
  const Bounds box{corner.as<double>(), corner.as<double>() + Vec3::all(1)};
  Interval range = own_density_.range_within(box);
  if (range.magnitude() > 0) range = (range * density_.range_within(box)).within(1e30);
  if (!stops_.empty()) {
    const Interval values = range;
    range = Interval::between(transferred(static_cast<float>(values.low)).density,
                              transferred(static_cast<float>(values.high)).density);
    for (const TransferStop& stop : stops_) {
      if (stop.value >= values.low && stop.value <= values.high)
        range = hull(range, {stop.density, stop.density});
    }
  }
  const auto bounded = [&](double value) {
    return static_cast<float>(std::clamp(value * medium.density.value, 0.0, 1e30));
  };
  Cell cell{bounded(range.low), bounded(range.high)};
  if (medium.emission.value == Color{} || (!heat_varies() && cell.high == 0)) return cell;
  if (medium.temperature.value > 0 &&
      (own_heat_.range_within(box) * heat_.range_within(box)).high * medium.temperature.value <= coolest_glow)
    return cell;
  if (emission_.range_within(box).high <= 0) return cell;
  // Light that these points miss is still found by the rays that pass through it.
  cell.glow = 1e-30F;
  for (int i = 0; i < 8; ++i)
    cell.glow += mean(emission((box.center() * 0.5 + box.corner(i) * 0.5).as<float>())) / 8;
  return cell;
}

Color Matter::value(Vec3f place) const {
  if (!own_density_) return density_.at(place);
  const Color own = own_density_.at(place);
  return density_ && own != Color{} ? own * density_.at(place) : own;
}

TransferStop Matter::transferred(float value) const {
  const auto after = std::ranges::upper_bound(stops_, value, {}, &TransferStop::value);
  if (after == stops_.begin()) return stops_.front();
  if (after == stops_.end()) return stops_.back();
  const TransferStop &a = after[-1], &b = after[0];
  const float share = (value - a.value) / (b.value - a.value);
  return {value, a.density + (b.density - a.density) * share, a.color + (b.color - a.color) * share};
}

Color Matter::density(Vec3f place) const {
  const Color raw = value(place);
  return (stops_.empty() ? max(raw, {}) : Color::all(transferred(mean(raw)).density)) *
         recipe.medium.density.value;
}

Color Matter::tint(Vec3f place) const {
  Color share = recipe.medium.scattering_tint.value;
  if (tint_) share = share * max(tint_.at(place), {});
  if (!stops_.empty()) share = share * transferred(mean(value(place))).color;
  return min(share, Color::all(1));
}

Color Matter::emission(Vec3f place) const {
  const part::VaryingMedium& medium = recipe.medium;
  Color light = medium.emission.value;
  if (medium.temperature.value > 0)
    light = light * flame_color(medium.temperature.value * mean(own_heat_.at(place) * heat_.at(place)));
  if (light == Color{}) return light;
  if (emission_) light = light * max(emission_.at(place), {});
  if (!heat_varies()) light = light * density(place);
  if (!heat_varies() && !stops_.empty()) light = light * transferred(mean(value(place))).color;
  return min(Color::all(1e30F), light);
}

}  // namespace glint::volumes
