#include "prepare/volumes.hpp"

#include "base/stop.hpp"
#include "shading/volumes/table.hpp"

namespace glint {
namespace {

std::shared_ptr<const volumes::Matter> matter_for(const volumes::Recipe& recipe, const SceneTables& tables,
                                                  const MatterCache& earlier, MatterCache& used) {
  const auto fits = [&](const auto& matter) { return matter->recipe == recipe; };
  if (const auto found = std::ranges::find_if(used, fits); found != used.end()) return *found;
  const auto found = std::ranges::find_if(earlier, fits);
  return used.emplace_back(
      found != earlier.end() ? *found : std::make_shared<volumes::Matter>(recipe, *tables.textures));
}

void add_own_grids(const Volume& volume, const Material& material, double frame, volumes::Recipe& recipe) {
  part::VaryingMedium& medium = recipe.medium;
  if (volume.content->grids_at) recipe.grids = volume.content->grids_at(frame);
  if (medium.emission.value == Color{}) medium.emission = material.emission();
  if (volume.content->is_hot && medium.temperature.value == 0) {
    medium.temperature.value = 1;
    if (medium.emission.value == Color{}) medium.emission.value = Color::all(1);
  }
  if (medium.temperature.value == 0) recipe.grids.temperature = nullptr;
}

void measure_body_glow(const Transform& from_cells, volumes::Body& body) {
  const volumes::Matter& matter = *body.matter;
  if (matter.glowing.empty()) return;
  Vec3 center;
  for (const std::uint32_t cell : matter.glowing)
    center += (matter.corner_of(cell).as<double>() + Vec3::all(0.5)) * matter.cells[cell].glow;
  body.center = from_cells.point(center / matter.glow_sums.back()).as<float>();
  body.cell_volume = std::abs(from_cells.determinant());
  body.power = matter.glow_sums.back() * body.cell_volume * body.emission_scale;
  body.thickness = static_cast<float>(std::cbrt(matter.glowing_cells * body.cell_volume));
}

volumes::Body place_matter(std::shared_ptr<const volumes::Matter> matter, const Filling& filling,
                           const Material& material, const SceneTables& tables) {
  const Transform from_cells = tables.space.from_world() * filling.transform * matter->from_cells;
  double unit = tables.space.scale;
  if (matter->recipe.medium.scales_with_object) unit *= std::cbrt(std::abs(filling.transform.determinant()));
  const auto even = material.get<part::EvenMedium>().record([&](Color per_length) {
    return min(per_length.as<double>() / unit, Vec3::all(render_reach)).as<float>();
  });
  double shortest_side = render_reach;
  for (int axis = 0; axis < 3; ++axis)
    shortest_side = std::min(shortest_side, length(from_cells.column(axis)) * matter->counts[axis]);
  constexpr double deepest = 1 << 16;  // The optical depth across that side.
  const auto& ka = material.get<part::Ambient>().ka;
  volumes::Body body{.to_cells = FloatTransform(from_cells.inverse()),
                     .from_cells = FloatTransform(from_cells),
                     .extinction = even.extinction,
                     .scattering = even.scattering,
                     .anisotropy = even.anisotropy,
                     .emission_scale = static_cast<float>(std::min(1 / unit, 1e30)),
                     .ambient = ka ? ka->value * tables.ambient : Color{},
                     .densest = static_cast<float>(
                         deepest / std::max(shortest_side * max_component(even.extinction), 1e-25)),
                     .priority = material.get<part::Specular>().priority,
                     .is_grey = matter->is_grey && even.extinction == Color::all(even.extinction.x)};
  body.matter = std::move(matter);
  measure_body_glow(from_cells, body);
  return body;
}

}  // namespace

void prepare_volumes(const SceneDescription& scene, std::span<const Filling> fillings, double frame,
                     MatterCache& cache, SceneTables& tables) {
  tables.volumes = nullptr;
  tables.features = tables.materials->features;
  auto table = std::make_shared<volumes::Table>();
  std::vector<Bounds> boxes;
  MatterCache used;
  const int highest = std::ranges::max(tables.materials->media, {}, &Interior::priority).priority;
  for (const Filling& filling : fillings) {
    stop_if_asked();
    const Material& material = scene.materials[filling.material];
    const Volume* volume = filling.volume;
    const std::uint32_t solid = volume == nullptr ? tables.materials->records[filling.material].medium : 0;
    if (volume == nullptr && solid == 0) continue;
    volumes::Recipe recipe{material.get<part::VaryingMedium>()};
    if (volume != nullptr) add_own_grids(*volume, material, frame, recipe);
    const Bounds box = recipe.grids.density ? recipe.grids.bounds() : filling.box;
    if (!(box.size().minCoeff() > 0)) continue;
    recipe.low = box.low;
    recipe.high = box.high;
    const Bounds placed = box.transformed(tables.space.from_world() * filling.transform);
    require_within_reach(placed, filling.name);
    if (max_component(placed.size()) < 1 / render_reach) continue;
    boxes.push_back(padded(placed, 1e-5 * max_component(max(abs(placed.low), abs(placed.high)))));

    volumes::Body body = place_matter(matter_for(recipe, tables, cache, used), filling, material, tables);
    body.solid = solid;
    table->minds_solids = table->minds_solids || body.solid != 0 || highest > body.priority;
    if (body.power > 0) table->glowing.push_back(static_cast<std::uint32_t>(table->bodies.size()));
    table->bodies.push_back(std::move(body));
  }
  cache = std::move(used);
  if (table->bodies.empty()) return;
  Bounds all;
  for (const Bounds& box : boxes) all.include(box);
  table->low = all.low.as<float>();
  table->high = all.high.as<float>();
  constexpr std::size_t few = 4;
  if (boxes.size() > few) table->tree = BoxTree(boxes, 1);
  table->is_sampled_once = scene.settings.samples == 1;
  tables.features |= feature::volume | feature::scattering;
  if (!table->glowing.empty()) tables.features |= feature::fire;
  tables.volumes = std::move(table);
}

}  // namespace glint
