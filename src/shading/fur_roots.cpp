#include "shading/fur_roots.hpp"

#include "shading/material_lanes.hpp"
#include "shading/sampler.hpp"
#include "shading/sight.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE Float share_of_word(UInt word) { return to_float(word >> 8) * 0x1p-24F; }

/// Every face of the box gets the same number of lines for its area. They are placed by Roberts's additive
/// sequence in three dimensions, which leaves no bald patches.
GLINT_INLINE Rays root_rays(const RootLines& lines, UInt index) {
  const Float pick = share_of_word(index * 0xD1B54A33U + hash(lines.seed));
  const Float u = share_of_word(index * 0xABC98389U + hash(lines.seed + 0x40000000U));
  const Float v = share_of_word(index * 0x8CB92BA7U + hash(lines.seed + 0x80000000U));
  const Vec3f size = lines.size, areas{size.y * size.z, size.z * size.x, size.x * size.y};
  const Float area = pick * (areas.x + areas.y + areas.z);
  const Mask along_x = area < areas.x, along_y = area < areas.x + areas.y;
  const auto by_axis = [&](const LaneVec& x, const LaneVec& y, const LaneVec& z)
                           GLINT_LAMBDA { return select(along_x, x, select(along_y, y, z)); };
  const LaneVec direction = by_axis(Vec3f{1, 0, 0}, Vec3f{0, 1, 0}, Vec3f{0, 0, 1});
  const LaneVec place = by_axis({0.0F, u, v}, {v, 0.0F, u}, {u, v, 0.0F});
  const float run_up = max_component(size);
  return {LaneVec(lines.low) + place * LaneVec(size) - direction * run_up, direction, 0.0F, 3 * run_up};
}

/// What one would call the colour of the surface.
GLINT_INLINE Rgb skin_color(const MaterialLanes& m) {
  Rgb color = m.kd + only(m.with(feature::unlit), m.ke);
  if (m.uses(feature::translucent)) color += only(m.with(feature::translucent), m.translucency);
  if (m.uses(feature::metal)) color += only(m.with(feature::metal), m.facets.metal * m.facets.metallic);
  return min(select(max_component(color) > 0.0F, color, m.km + m.kt), one());
}

}  // namespace

std::vector<FurRoot> find_fur_roots(const SceneTables& tables, const RootLines& lines, std::uint32_t begin,
                                    std::uint32_t end) {
  const Geometry& geometry = *tables.geometry;
  std::vector<FurRoot> roots, of_lane[lanes];
  for (std::uint32_t start = begin; start < end; start += lanes) {
    const UInt index = UInt::counting_from(start);
    Rays rays = root_rays(lines, index);
    Mask active = index < end;
    for (std::uint32_t layer = 0; layer < max_layers && any(active); ++layer) {
      Hits hits;
      find_hits(geometry, rays, active, hits);
      active &= hits.found();
      // A slanted surface is met from several sides.
      const Float random = share_of_word(hash(hash(index + hash(lines.seed)) + layer));
      Mask kept = active & (random * sum(abs(hits.normal)) < length(hits.normal));
      if (any(kept) && tables.uses(feature::cutout | feature::blended))
        kept &= presence(tables, rays, hits, 0.0F, kept) > 0.0F;
      if (any(kept)) {
        Surface surface;
        MaterialLanes material;
        describe_surface(tables, rays, hits, kept, surface);
        const LaneVec normal = select(surface.inside, -surface.normal, surface.normal);
        describe_material(tables, rays, hits, 0.0F, surface, material);
        const Rgb color = skin_color(material);
        for (const int lane : EachLane(kept)) {
          const std::size_t object = geometry.object_of(hits.id[lane]);
          of_lane[lane].push_back({surface.point[lane],
                                   normal[lane],
                                   color[lane],
                                   static_cast<std::uint32_t>(object),
                                   geometry.index_within(object, hits.id[lane], hits.inner_id[lane]),
                                   {hits.detail[0][lane], hits.detail[1][lane]}});
        }
      }
      rays = beyond(rays, hits);
    }
    for (std::vector<FurRoot>& own : of_lane) {
      roots.insert(roots.end(), own.begin(), own.end());
      own.clear();
    }
  }
  return roots;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
