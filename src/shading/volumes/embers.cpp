#include "shading/volumes/embers.hpp"

#include "shading/scene_tables.hpp"
#include "shading/volumes/rays.hpp"

namespace glint::volumes {

Ember pick_ember(const SceneTables& tables, Vec3f point, Vec2f which, Vec3f where) {
  const Table& table = *tables.volumes;
  const EmberChoice choice(table, point);
  // One number picks the body and then the cell, so that both are well spread. It needs more bits than a
  // float has.
  double random = which.x + (which.y - 0.5) * 0x1p-23;
  std::uint32_t index = 0;
  double chance = 1;
  for (const std::uint32_t each : table.glowing) {
    index = each;
    chance = choice.chance(table.bodies[index]);
    if (random < chance || each == table.glowing.back()) break;
    random -= chance;
  }
  const Body& body = table.bodies[index];
  const Matter& matter = *body.matter;
  const std::vector<double>& sums = matter.glow_sums;
  const auto found = std::upper_bound(sums.begin(), sums.end() - 1, random / chance * sums.back());
  const std::uint32_t cell = matter.glowing[found - sums.begin()];
  const float glow = matter.cells[cell].glow;
  const Vec3f place = matter.corner_of(cell) + where;
  const double gain = std::min(1e30, body.emission_scale / choice.volume_density(body, glow));
  return {body.from_cells.vector(place) + body.from_cells.offset,
          min(Color::all(1e30F), matter.emission(place) * static_cast<float>(gain)),
          choice.density(body, glow), body.thickness, index};
}

}  // namespace glint::volumes
