#include "prepare/emitters.hpp"

#include "base/parallel.hpp"
#include "bvh/glides.hpp"

namespace glint {
namespace {

/// Keeps the list small when a glowing mesh has many instances.
constexpr std::size_t max_emitters = 1 << 21;

/// An unlit model has its light painted on, and is often a scan of millions of triangles.
bool is_light_source(const MaterialRecord& material) {
  return material.features.has(feature::emission) && !material.get<part::Emission>().unlit;
}

std::int8_t glowing_side(const Material& material) {
  if (!material.get<part::Emission>().one_sided_ke) return 0;
  return material.get<part::Presence>().flipped ? -1 : 1;
}

Emitter glowing_sphere(const SceneTables& tables, const Sphere& placed, std::uint32_t id,
                       std::uint32_t with_flags) {
  const MaterialRecord& material = tables.materials->records[with_flags & material_flag::index];
  return {placed.center.as<float>(),
          {},
          static_cast<float>(placed.radius),
          material.emission().value,
          material.features.has(feature::even_emission),
          false,
          glowing_side(material),
          id,
          id,
          with_flags};
}

void add_glowing_triangles(const SceneTables& tables, std::size_t object, std::vector<Emitter>& list) {
  const Placement& placement = tables.geometry->placement(object);
  const MeshShape& shape = *placement.mesh();
  const std::uint32_t first_id = tables.geometry->first_ids[object];
  const std::size_t before = list.size();
  const bool mirrored = placement.to_render().determinant() < 0;
  for (std::uint32_t i = 0; i < shape.primitive_count() && list.size() <= max_emitters; ++i) {
    const std::uint32_t with_flags =
        placement.material + (shape.has_face_materials() ? shape.mesh->material_offsets[i] : 0);
    const MaterialRecord& material = tables.materials->records[with_flags & material_flag::index];
    if (!is_light_source(material) || shape.primitive_bounds(placement.to_render(), i).empty()) continue;
    const auto [a, b, c] = shape.corners(placement.to_render(), i);
    const bool instance = placement.has_one_id();
    list.push_back({a.as<float>(),
                    {(b - a).as<float>(), (c - a).as<float>()},
                    0,
                    material.emission().value,
                    material.features.has(feature::even_emission),
                    mirrored,
                    glowing_side(material),
                    instance ? first_id : first_id + i,
                    instance ? i : first_id + i,
                    with_flags});
  }
  if (list.size() > max_emitters) list.resize(before);
}

}  // namespace

Emitter glided(Emitter emitter, const Geometry& geometry, float share) {
  const std::size_t object = geometry.object_of(emitter.id);
  const Glide* glide = glide_of(geometry, object);
  if (glide == nullptr) return emitter;
  const std::uint32_t index = geometry.index_within(object, emitter.id, emitter.inner_id);
  if (emitter.radius > 0) {
    const Sphere sphere = glide->sphere_at(geometry.placement(object), index, share);
    emitter.corner = sphere.center.as<float>();
    emitter.radius = static_cast<float>(sphere.radius);
    return emitter;
  }
  const auto [a, b, c] = glide->corners_at(geometry.placement(object), index, share);
  emitter.corner = a.as<float>();
  emitter.edges[0] = (b - a).as<float>();
  emitter.edges[1] = (c - a).as<float>();
  return emitter;
}

LightBound bound_of_emitter(const Emitter& emitter) {
  const float radiance = mean(emitter.radiance);
  if (emitter.radius > 0) {
    return {.center = emitter.corner,
            .half_size = Vec3f::all(emitter.radius),
            .falling = radiance * emitter.radius * emitter.radius};
  }
  const auto& [u, v] = emitter.edges;
  const Vec3f low = min(Vec3f{}, min(u, v)), high = max(Vec3f{}, max(u, v));
  const Vec3 area = cross(u.as<double>(), v.as<double>());
  return {.center = emitter.corner + (low + high) * 0.5F,
          .half_size = (high - low) * 0.5F,
          .falling = radiance * static_cast<float>(length(area) / (2 * pi)),
          .axis = normalized(emitter.side == (emitter.mirrored ? 1 : -1) ? -area : area).as<float>(),
          .spread = 0,
          .two_sided = emitter.side == 0};
}

std::span<const Emitter> Emitters::within(std::uint32_t first_id, std::uint32_t end_id) const {
  return {std::ranges::lower_bound(list, first_id, {}, &Emitter::id),
          std::ranges::lower_bound(list, end_id, {}, &Emitter::id)};
}

std::optional<std::uint32_t> Emitters::index_of(std::uint32_t id, std::uint32_t inner_id) const {
  const auto key = [](const Emitter& emitter) { return std::pair{emitter.id, emitter.inner_id}; };
  const auto found = std::ranges::lower_bound(list, std::pair{id, inner_id}, {}, key);
  if (found == list.end() || key(*found) != std::pair{id, inner_id}) return std::nullopt;
  return static_cast<std::uint32_t>(found - list.begin());
}

Emitters::Emitters(std::vector<Emitter> in_order, const Geometry& geometry) : list(std::move(in_order)) {
  std::vector<LightBound> bounds(list.size());
  std::ranges::transform(list, bounds.begin(), bound_of_emitter);
  for (std::size_t i = 0; geometry.glides && i < list.size(); ++i) {
    LightBound& bound = bounds[i];
    for (const float share : {0.0F, 1.0F}) {
      const LightBound end = bound_of_emitter(glided(list[i], geometry, share));
      bound.half_size = max(bound.half_size, abs(end.center - bound.center) + end.half_size);
      bound.spread = std::max(bound.spread, length(end.axis - bound.axis));
    }
  }
  tree = LightTree(bounds);
}

std::vector<Emitter> list_emitters(const SceneTables& tables, const std::string& simd) {
  if (!tables.uses(feature::emission)) return {};
  const std::vector<Features> features = tables.object_features();
  std::vector<std::uint32_t> glowing;
  for (std::uint32_t i = 0; i < features.size(); ++i) {
    if (features[i].has(feature::emission)) glowing.push_back(i);
  }
  return list_emitters(tables, glowing, simd);
}

std::vector<Emitter> list_emitters(const SceneTables& tables, std::span<const std::uint32_t> objects,
                                   const std::string& simd) {
  std::vector<Emitter> list;
  for (const std::uint32_t i : objects) {
    const Placement& placement = tables.geometry->placement(i);
    const MaterialRecord& material = tables.materials->records[placement.material & material_flag::index];
    const auto* sphere = std::get_if<Sphere>(&placement.shape);
    if (sphere != nullptr && placement.instance < 0 && is_light_source(material)) {
      list.push_back(glowing_sphere(tables, sphere->placed(placement.to_render()),
                                    tables.geometry->first_ids[i], placement.material));
    } else if (const auto* particles = std::get_if<Particles>(&placement.shape);
               particles != nullptr && is_light_source(material)) {
      for (std::uint32_t k = 0; k < particles->primitive_count() && list.size() < max_emitters; ++k) {
        list.push_back(glowing_sphere(tables, particles->placed(placement.to_render(), k),
                                      tables.geometry->first_ids[i] + k,
                                      placement.material + particles->swarm->balls[k].shade));
      }
    } else if (placement.mesh() != nullptr) {
      add_glowing_triangles(tables, i, list);
    }
  }
  parallel_chunks(list.size(), 4096, [&](std::size_t begin, std::size_t end) {
    GLINT_KERNEL_FOR(simd, measure_glow)(tables, std::span(list).subspan(begin, end - begin));
  });
  std::erase_if(list, [](const Emitter& emitter) { return !(mean(emitter.radiance) > 0); });
  return list;
}

}  // namespace glint
