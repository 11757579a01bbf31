#include "shading/volumes/lanes.hpp"

#include "shading/medium_stack.hpp"
#include "shading/sight.hpp"
#include "shading/volumes/course.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE UInt hash_of_rays(const Rays& rays) {
  UInt mixed = 0U;
  for (const LaneVec* vector : {&rays.origin, &rays.direction}) {
    // Adding zero removes a -0.
    for (const Float* part : {&vector->x, &vector->y, &vector->z})
      mixed = hash(mixed + as_bits(*part + 0.0F));
  }
  return mixed;
}

/// Moves the rays past their next surfaces, and their MediumStacks with them. Returns those that met one.
Mask pass_next_surfaces(const SceneTables& tables, Mask active, Rays& rays, UInt& media, Float& t) {
  Hits hits;
  find_hits(*tables.geometry, rays, active, hits);
  active &= hits.found();
  const std::uint32_t leaving = bits(dot(hits.normal, rays.direction) > 0.0F);
  for (const int lane : EachLane(active)) {
    const std::uint32_t medium = tables.materials->records[hits.material[lane] & material_flag::index].medium;
    const MediumStack stack(media[lane]);
    if (medium != 0)
      media.set(lane, ((leaving >> lane & 1) != 0 ? stack.leaving(medium) : stack.entering(medium)).packed());
  }
  t = select(active, hits.t, rays.t_max);
  rays = beyond(rays, hits);
  return active;
}

}  // namespace

Mask near_volumes(const SceneTables& tables, const Rays& rays, const Float& end, Mask active) {
  Float enter = rays.t_min, leave = end;
  const auto narrow = [&](Float origin, Float direction, int axis) GLINT_LAMBDA {
    const Float inverse = 1.0F / select(abs(direction) > 1e-20F, direction, 1e-20F);
    const Float a = (tables.volumes->low[axis] - origin) * inverse,
                b = (tables.volumes->high[axis] - origin) * inverse;
    enter = max(enter, min(a, b));
    leave = min(leave, max(a, b));
  };
  narrow(rays.origin.x, rays.direction.x, 0);
  narrow(rays.origin.y, rays.direction.y, 1);
  narrow(rays.origin.z, rays.direction.z, 2);
  return active & (enter <= leave * 1.0001F);
}

Float march_offsets(const SceneTables& tables, const Rays& rays) {
  return tables.volumes->is_sampled_once ? 0.5F : to_float(hash_of_rays(rays) >> 8) * 0x1p-24F;
}

Rgb marched_left(const SceneTables& tables, const Rays& rays, Float end, UInt media, Mask active) {
  const Float offsets = march_offsets(tables, rays);
  Rgb left = one();
  for (const int lane : EachLane(near_volumes(tables, rays, end, active)))
    left.set(lane, volumes::marched_transmittance(tables, volume_ray(rays, end, media, lane), offsets[lane]));
  return left;
}

Rgb volume_shade(const SceneTables& tables, const Rays& given, Mask active, const ShadowStart& start,
                 const Blockers& blockers) {
  const Float size = length(given.direction);
  Rays rays{given.origin, given.direction * (1.0F / size), 0.0F, given.t_max * size};
  Mask crossing = tables.volumes->minds_solids ? except(active, equal(blockers.tints, 0U)) : no_lanes();
  const UInt salt = hash_of_rays(rays);
  UInt media = start.media;
  Rgb left = one();
  for (int layer = 0; layer < max_layers && any(active); ++layer) {
    const Rays piece = rays;
    const UInt within = media;
    Float end = rays.t_max;
    if (any(crossing)) crossing = pass_next_surfaces(tables, crossing, rays, media, end);
    if (start.sampler == nullptr) {
      left = left * marched_left(tables, piece, end, within, active);
    } else {
      for (const int lane : EachLane(near_volumes(tables, piece, end, active))) {
        const volumes::Dice dice =
            dice_of(*start.sampler, lane).split(std::uint64_t{salt[lane]} << 16 | layer);
        left.set(lane, left[lane] * volumes::tracked_transmittance(
                                        tables, volume_ray(piece, end, within, lane), dice));
      }
    }
    active = crossing = crossing & (max_component(left) > 0.0F);
  }
  return left;
}

void sample_ember(const SceneTables& tables, const LaneVec& point, UInt media, Mask active,
                  const Sampler& sampler, std::uint32_t part, std::uint32_t parts, bool softened,
                  LightSample& sample) {
  const Point2 a = sampler.draw(Use::emitter, 1, part, parts), b = sampler.draw(Use::emitter, 2, part, parts),
               c = sampler.draw(Use::emitter, 3, part, parts);
  LaneVec place = point;
  Float thickness = 0.0F;
  UInt bodies = 0U;
  sample.color = zero();
  sample.density = 0.0F;
  for (const int lane : EachLane(active)) {
    const volumes::Ember ember =
        volumes::pick_ember(tables, point[lane], {a.u[lane], c.u[lane]}, {a.v[lane], b.u[lane], b.v[lane]});
    place.set(lane, ember.place);
    sample.color.set(lane, ember.intensity);
    sample.density.set(lane, ember.density);
    thickness.set(lane, ember.thickness);
    bodies.set(lane, ember.body);
  }
  sample.aim(place - point);
  const Float nearest = max(softened ? 0.25F * thickness : 0.0F, 1e-12F);
  active &= (sample.distance > 0.0F) & (max_component(sample.color) > 0.0F);
  sample.color = only(active, sample.color * ((1 / pi_f) / square(max(sample.distance, nearest))));
  sample.density = max(sample.density * square(sample.distance), tiny);
  if (!tables.volumes->minds_solids) return;
  Rays rays{point, sample.direction, 0.0F, sample.distance};
  Float t;
  Mask going = active;
  for (int layer = 0; layer < max_layers && any(going); ++layer)
    going = pass_next_surfaces(tables, going, rays, media, t);
  for (const int lane : EachLane(active)) {
    if (!volumes::is_present(tables, tables.volumes->bodies[bodies[lane]], media[lane]))
      sample.color.set(lane, {});
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
