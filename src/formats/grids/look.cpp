// The material of a grid that has none.
#include <numeric>

#include "formats/grids/grid_file.hpp"
#include "media/flame_color.hpp"
#include "scene/field_textures.hpp"

namespace glint {
namespace {

constexpr int probes_a_side = 48;

/// At a lattice of places all over the grid, in columns along z.
std::vector<float> probe_grid(const Grid& grid) {
  std::vector<float> values;
  const auto along = [&](int axis, int index) {
    return static_cast<float>(grid.box.low[axis] + grid.box.size()[axis] * (index + 0.5) / probes_a_side);
  };
  for (int x = 0; x < probes_a_side; ++x) {
    for (int y = 0; y < probes_a_side; ++y) {
      for (int z = 0; z < probes_a_side; ++z)
        values.push_back(mean(grid.at({along(0, x), along(1, y), along(2, z)})));
    }
  }
  return values;
}

/// The integral of those values through a typical, well filled part of the grid. Above 0.
double typical_column(const Grid& grid, const std::vector<float>& values) {
  double sum = 0, squares = 0;
  for (auto start = values.begin(); start != values.end(); start += probes_a_side) {
    const double column = std::accumulate(start, start + probes_a_side, 0.0, [](double total, float value) {
      return total + std::max(value, 0.0F);
    });
    sum += column;
    squares += column * column;
  }
  const double depth = length(grid.placement.column(2)) * grid.box.size().z();
  // The lattice misses a few specks in a large box.
  if (!(squares > 0)) return std::max(grid.range().high, 1e-15) * depth / probes_a_side;
  return squares / sum * depth / probes_a_side;
}

/// The value that best parts sorted ones in two (Otsu, "A Threshold Selection Method from Gray-Level
/// Histograms", 1979): half-way between the means of the parts.
float parting_value(std::span<const float> sorted) {
  const double total = std::accumulate(sorted.begin(), sorted.end(), 0.0);
  const auto count = static_cast<double>(sorted.size());
  double below = 0, best = -1, parting = sorted.front();
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const auto taken = static_cast<double>(i);
    below += sorted[i - 1];
    const double low = below / taken, high = (total - below) / (count - taken),
                 apart = taken * (count - taken) * (high - low) * (high - low);
    if (apart <= best) continue;
    best = apart;
    parting = (low + high) / 2;
  }
  return static_cast<float>(parting);
}

/// Air is clear, what is soft a faint veil, and what is hard solid.
std::vector<TransferStop> stops_for_scan(const Grid& grid) {
  std::vector<float> values = probe_grid(grid);
  std::ranges::sort(values);
  // Scanners mark what lies outside their circle by a value far below that of air, which is -1000.
  constexpr float air = -1024;
  if (values.back() > 0) {
    for (float& value : values) value = std::max(value, air);
  }
  // A few specks of metal must not decide.
  const float top = values[values.size() - values.size() / 2000];
  for (float& value : values) value = top > values.front() ? std::min(value, top) : value;
  const float soft = parting_value(values);
  const std::span<const float> body(std::lower_bound(values.begin(), values.end() - 1, soft), values.end());
  const float hard = parting_value(body), usual = body[body.size() / 2];
  const auto size = static_cast<float>(std::clamp(max_component(grid.bounds().size()), 1e-20, 1e30));
  const float solid = 600 / size, veil = 1.2F / size;
  constexpr Color flesh{0.9F, 0.45F, 0.32F}, bone{0.97F, 0.93F, 0.84F};
  const float ramp = 0.1F * (hard - soft);
  if (values.front() == values.back()) return {{soft, soft != 0 ? solid : 0, bone}};
  // With one kind of matter only, the second parting falls within it.
  if (hard - usual < 0.15F * (usual - soft)) return {{soft, 0, bone}, {soft + 2 * ramp, solid, bone}};
  return {{soft, 0, flesh},
          {soft + ramp, veil, flesh},
          {hard - ramp, veil, flesh},
          {hard, 0.2F * solid, bone},
          {hard + ramp, solid, bone}};
}

Color grey_within_range(double value) { return Color::all(static_cast<float>(std::min(value, 1e30))); }

void set_fire(const Grid& heat, MaterialDraft& material) {
  // Simulations keep kelvin, or numbers of about 1.
  constexpr double usual_flame = 2000;
  const double hottest = heat.range().high;
  material.temperature.value = hottest > 200 ? 1 : static_cast<float>(usual_flame / hottest);
  std::vector<float> values = probe_grid(heat);
  for (float& value : values) value = max_component(flame_color(value * material.temperature.value));
  material.emission.value = grey_within_range(4 / typical_column(heat, values));
}

}  // namespace

std::shared_ptr<const std::vector<Vec3>> outline_of(const Grid& grid, float least) {
  const std::vector<float> values = probe_grid(grid);
  std::vector<Vec3> points;
  for (int column = 0; column < probes_a_side * probes_a_side; ++column) {
    const int x = column / probes_a_side, y = column % probes_a_side;
    Bounds shown;
    for (int z = 0; z < probes_a_side; ++z) {
      if (values[column * probes_a_side + z] > least) shown.include(Vec3(x, y, z));
    }
    if (shown.empty()) continue;
    // As far as the neighbouring probes.
    shown = {shown.low - Vec3::all(0.5), shown.high + Vec3::all(1.5)};
    for (int i = 0; i < 8; ++i)
      points.push_back(
          grid.placement.point(grid.box.low + grid.box.size() * shown.corner(i) / probes_a_side));
  }
  // Too few may have missed the most of something thin.
  return points.size() < 800 ? nullptr : std::make_shared<const std::vector<Vec3>>(std::move(points));
}

Model model_of_grids(const GridFile& file) {
  const auto& [density, heat] = file.grids;
  Model model;
  MaterialDraft material{.name = "volume"};
  material.scales_with_object = true;
  material.ka = {Color::all(2)};
  if (file.is_scan) {
    material.scattering = Color::all(1);
    material.transfer.texture = 0;
    model.textures = {field_texture({.stops = stops_for_scan(*density)})};
  } else {
    const double hottest = heat ? heat->range().high : 0;
    const bool burns = hottest > 1e-15 && (hottest <= 200 || hottest > 900);
    const Color extinction =
        grey_within_range((burns ? 2.5 : 7) / typical_column(*density, probe_grid(*density)));
    material.scattering = extinction * (burns ? 0.2F : 0.97F);
    material.absorption = extinction - material.scattering;
    if (burns) set_fire(*heat, material);
  }
  model.materials = {material};
  Volume volume{{file.grids.bounds()}};
  volume.edit().grids_at = [grids = file.grids](double /*frame*/) { return grids; };
  model.objects = {{std::move(volume)}};
  return model;
}

}  // namespace glint
