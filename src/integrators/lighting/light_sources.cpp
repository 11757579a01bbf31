#include "integrators/lighting/light_sources.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE Float sky_density_at(const SkyTable& sky, const Point2& at, const LaneVec& direction) {
  const auto cell_of = [](Float place, int cells) GLINT_LAMBDA {
    return to_integer(clamp(place * static_cast<float>(cells), 0.0F, static_cast<float>(cells - 1)));
  };
  const UInt row = cell_of(at.v, sky.rows()),
             cell = row * static_cast<std::uint32_t>(sky.columns() + 1) + cell_of(at.u, sky.columns());
  const Float density = (gather(sky.of_rows() + 1, row) - gather(sky.of_rows(), row)) *
                        (gather(sky.within_rows() + 1, cell) - gather(sky.within_rows(), cell)) *
                        static_cast<float>(sky.rows() * sky.columns());
  return density /
         (2 * pi_f * pi_f * max(sqrt(direction.x * direction.x + direction.z * direction.z), 1e-7F));
}

/// Returns the place from 0 to 1, clear of its cell's sides, for the cumulative shares from `start` on.
GLINT_INLINE Float invert_shares(const float* shares, UInt start, int cells, Float random, UInt& cell) {
  UInt at = start;
  for (auto left = static_cast<std::uint32_t>(cells); left > 1; left -= left / 2)
    at = at + choose(gather(shares + left / 2, at) <= random, left / 2, 0U);
  const Float low = gather(shares, at);
  cell = at - start;
  return (to_float(cell) + clamp((random - low) / (gather(shares + 1, at) - low), 0.001F, 0.999F)) /
         static_cast<float>(cells);
}

/// A source for each lane, and a random place on it.
struct Picks {
  UInt source = 0U;
  Float chance = 0.0F;
  Point2 place;

  HWY_NOINLINE Picks(const LightTree& tree, const LitPoints& at, const Point2& which, const Point2& where)
      : place{where.u, which.v} {
    std::array<LightTree::Pick, lanes> picks;
    auto* next = picks.begin();
    for (const int lane : EachLane(at.active))
      *next++ = {at.point[lane], at.normal[lane], which.u[lane] + (where.v[lane] - 0.5) * 0x1p-23};
    tree.pick({picks.begin(), next});
    next = picks.begin();
    for (const int lane : EachLane(at.active)) {
      const LightTree::Pick& pick = *next++;
      source.set(lane, pick.source);
      chance.set(lane, pick.chance);
      // So the samples of a lamp of few triangles are as well spread as those of one.
      if (pick.chance > 1e-3F) place.u.set(lane, std::max(static_cast<float>(pick.random), 0x1p-24F));
    }
  }
};

/// By solid angle, of the points that sample_emitter finds on the emitters that it has picked.
GLINT_INLINE Float density_on(const EmitterLanes& emitters, const LaneVec& point, Float t, Float cosine) {
  const LaneVec to_center = emitters.corner - point;
  const Float square_radius = square(emitters.radius), square_distance = dot(to_center, to_center);
  const Mask sphere = emitters.radius > 0.0F;
  const Float area =
      select(sphere, (4 * pi_f) * square_radius, 0.5F * length(cross(emitters.edges[0], emitters.edges[1])));
  return select(sphere & (square_distance > square_radius),
                (0.5F / pi_f) / cap_of_sphere(square_radius, square_distance),
                t * t / max(area * max(abs(cosine), 1e-7F), tiny));
}

}  // namespace

void sample_emitter(const PreparedScene& scene, const LitPoints& at, const Sampler& sampler,
                    LightSample& sample) {
  const Picks picks(scene.emitters->tree, at, sampler.draw(Use::emitter), sampler.draw(Use::emitter_point));
  const Mask found = picks.chance > 0.0F;
  EmitterLanes emitters;
  for (const int lane : EachLane(found))
    emitters.set(lane, as_placed(scene.emitters->list[picks.source[lane]], *scene.tables.geometry, lane));
  const Point2 weights = triangle_weights(picks.place);
  LaneVec offset = emitters.edges[0] * weights.u + emitters.edges[1] * weights.v;
  LaneVec normal = normalized(cross(emitters.edges[0], emitters.edges[1]));
  const Mask sphere = emitters.radius > 0.0F;
  if (any(sphere)) {
    normal = select(sphere, cone_direction(picks.place, 2.0F), normal);
    offset = select(sphere, normal * emitters.radius, offset);
  }
  const LaneVec to_corner = emitters.corner - at.point;
  sample.aim(to_corner + offset);
  sample.normal = normal;
  const Mask outside = sphere & (dot(to_corner, to_corner) > square(emitters.radius));
  if (any(outside)) {
    LightSample seen;
    aim_at_sphere(to_corner, emitters.radius, picks.place, seen);
    sample.direction = select(outside, seen.direction, sample.direction);
    sample.distance = select(outside, seen.distance, sample.distance);
    sample.normal = select(outside, seen.normal, sample.normal);
  }
  sample.set_radiance(
      emitters.glow(scene.tables, at.point, sample.direction, sample.distance, weights, 0.0F),
      picks.chance * density_on(emitters, at.point, sample.distance, dot(normal, sample.direction)), found);
}

Float emitter_density(const PreparedScene& scene, UInt index, const LitPoints& from, const LaneVec& direction,
                      Float t, const LaneVec& facing) {
  const Emitters& emitters = *scene.emitters;
  EmitterLanes met;
  Float chance = 0.0F;
  for (const int lane : EachLane(from.active)) {
    met.set(lane, as_placed(emitters.list[index[lane]], *scene.tables.geometry, lane));
    chance.set(lane, emitters.tree.chance(index[lane], from.point[lane], from.normal[lane]));
  }
  return select(from.active, chance * density_on(met, from.point, t, dot(facing, direction)), 0.0F);
}

UInt sample_pooled_light(const PreparedScene& scene, const LitPoints& at, const Sampler& sampler,
                         std::uint32_t part, Float picks, LightSample& sample) {
  const LightGroups& groups = *scene.light_groups;
  // A lane that picks once takes the points of the sequence one after the other.
  Sampler each = sampler;
  each.index = sampler.index * to_integer(picks) + part;
  const Picks picked(groups.tree, at, each.draw(Use::lamp), each.draw(Use::lamp, 1));
  sample = {at.normal, 0.0F, zero(), 0.0F};
  UInt indices = 0U;
  for (Mask left = picked.chance > 0.0F; any(left);) {
    std::uint32_t source = 0;
    const Mask group = take_group(left, picked.source, source);
    const LightRecord& light = scene.tables.lights[groups.pooled[source]];
    LightSample own;
    sample_light(light, at.point, picked.place, own);
    sample = {select(group, own.direction, sample.direction), select(group, own.distance, sample.distance),
              select(group, own.color, sample.color), select(group, own.density, sample.density),
              light.has_surface ? select(group, own.normal, sample.normal) : sample.normal};
    indices = choose(group, groups.pooled[source], indices);
  }
  sample.color = sample.color * (1.0F / max(picked.chance * picks, tiny));
  sample.density *= picked.chance * picks;
  return indices;
}

Point2 place_in_sky(const SkyTable& sky, const Point2& random) {
  UInt row, column;
  const Float v = invert_shares(sky.of_rows(), 0U, sky.rows(), random.v, row);
  return {invert_shares(sky.within_rows(), row * static_cast<std::uint32_t>(sky.columns() + 1), sky.columns(),
                        random.u, column),
          v};
}

void sample_sky(const SkyTable& sky, const EnvironmentRecord& environment, const Point2& random, Mask active,
                LightSample& sample) {
  const Point2 at = place_in_sky(sky, random);
  sample.direction = panorama_direction(at);
  sample.distance = render_reach;
  sample.set_radiance(environment_radiance(environment, sample.direction, active),
                      select(active, sky_density_at(sky, at, sample.direction), 0.0F), active);
}

Float sky_density(const SkyTable& sky, const LaneVec& direction, Mask active) {
  if (sky.empty() || none(active)) return 0.0F;
  return select(active, sky_density_at(sky, panorama_coordinates(direction), direction), 0.0F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
