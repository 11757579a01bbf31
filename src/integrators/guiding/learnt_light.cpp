#include "integrators/guiding/learnt_light.hpp"

#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

constexpr auto bins_a_side = static_cast<float>(DirectionTable::side);

/// Turns the octahedron's lower half into the corners of the square around its upper half, and back.
GLINT_INLINE Point2 unfolded(Float x, Float z, Mask lower) {
  return {select(lower, copy_sign(1.0F - abs(z), x), x), select(lower, copy_sign(1.0F - abs(x), z), z)};
}

/// The cone in which a HotSpot is seen.
struct SpotCone {
  LaneVec axis;
  Float cap;

  GLINT_INLINE SpotCone(const LaneVec& offset, Float radius) {
    const Float square_distance = max(dot(offset, offset), tiny);
    axis = offset * (1.0F / sqrt(square_distance));
    cap = max(cap_of_sphere(square(radius), square_distance), HotSpot::least_cap);
  }
};

}  // namespace

void LearntRegions::find(const LightField& field, const LaneVec& point, const LaneVec& facing, Mask active) {
  const LaneVec place = (point - LaneVec(field.corner)) * field.cells_per_unit,
                size = field.cells.as<float>();
  active &= (min(place.x, min(place.y, place.z)) >= 0.0F) & (max_component(place - size) < 0.0F);
  const Vector3<std::uint32_t> cells = field.cells.as<std::uint32_t>();
  const UInt cell =
      ((side_of_normal(facing) * cells.z + to_integer(place.z)) * cells.y + to_integer(place.y)) * cells.x +
      to_integer(place.x);
  for (const int lane : EachLane(active)) {
    const std::uint32_t found = field.region_of_cell[cell[lane]];
    const LightField::Region& region = field.regions[found];
    index.set(lane, found);
    bounce_share.set(lane, region.bounce_share);
    lamp_chance.set(lane, region.lamp_chance);
    promise.set(lane, region.promise);
    total.set(lane, region.total);
  }
  for (std::size_t i = 0; i < field.hot_spots.size(); ++i) {
    for (int lane = 0; lane < lanes; ++lane)
      spot_shares[i].set(lane, field.regions[index[lane]].spot_shares[i]);
    all_spots += spot_shares[i];
  }
}

UInt side_of_normal(const LaneVec& normal) {
  const LaneVec size = abs(normal);
  const Mask x = size.x >= max(size.y, size.z), y = size.y >= size.z;
  return choose(x, 0U, choose(y, 2U, 4U)) +
         choose(select(x, normal.x, select(y, normal.y, normal.z)) < 0.0F, 1U, 0U);
}

UInt bin_of_direction(const LaneVec& direction) {
  const Float scale = 1.0F / max(sum(abs(direction)), tiny);
  const Point2 at = unfolded(direction.x * scale, direction.z * scale, direction.y < 0.0F);
  const auto place = [](Float value) GLINT_LAMBDA {
    return to_integer(clamp((value + 1.0F) * (bins_a_side / 2), 0.0F, bins_a_side - 1));
  };
  return place(at.v) * static_cast<std::uint32_t>(DirectionTable::side) + place(at.u);
}

LaneVec learnt_direction(const Buffer<DirectionTable>& tables, UInt region, const Point2& random,
                         Mask active) {
  const Float along = random.u * static_cast<float>(DirectionTable::slots);
  const UInt slot = to_integer(along) & (DirectionTable::slots - 1U);
  UInt bin = 0U;
  for (const int lane : EachLane(active)) bin.set(lane, tables[region[lane]].bin_of_slot[slot[lane]]);
  const Float row = floor((to_float(bin) + 0.5F) * (1 / bins_a_side));
  // Clear of the bin's sides, so that the direction falls into it again.
  const auto coordinate = [](Float cell, Float within) GLINT_LAMBDA {
    return (cell + 0.0005F + 0.999F * within) * (2 / bins_a_side) - 1.0F;
  };
  const Float x = coordinate(to_float(bin) - row * bins_a_side, fraction(along)),
              z = coordinate(row, random.v);
  const Float height = 1.0F - abs(x) - abs(z);
  const Point2 at = unfolded(x, z, height < 0.0F);
  return normalized({at.u, height, at.v});
}

Float learnt_density(const Buffer<DirectionTable>& tables, UInt region, const LaneVec& direction,
                     Mask active) {
  const UInt bin = bin_of_direction(direction);
  UInt slots = 0U;
  for (const int lane : EachLane(active)) slots.set(lane, tables[region[lane]].slots_of_bin[bin[lane]]);
  // The square's area is 4, and a patch of it covers that area times this cubed in solid angle.
  const Float stretch = sum(abs(direction));
  return to_float(slots) * (DirectionTable::bins / (4.0F * DirectionTable::slots)) /
         max(stretch * square(stretch), tiny);
}

LaneVec hot_direction(std::span<const HotSpot> spots, const LearntRegions& regions, const LaneVec& point,
                      const Point2& random) {
  const Float wanted = random.v * regions.all_spots;
  LaneVec center = spots[0].center;
  Float before = 0.0F, radius = spots[0].radius, within = 0.5F;
  for (std::size_t i = 0; i < spots.size(); before += regions.spot_shares[i++]) {
    const Mask reached = (wanted >= before) & (regions.spot_shares[i] > 0.0F);
    center = select(reached, LaneVec(spots[i].center), center);
    radius = select(reached, spots[i].radius, radius);
    within = select(reached, (wanted - before) / regions.spot_shares[i], within);
  }
  const SpotCone cone(center - point, radius);
  // Clear of the rim, so that hot_density finds the cone again.
  return Frame::around(cone.axis).to_world(cone_direction({random.u, saturate(within)}, cone.cap * 0.9998F));
}

Float hot_density(std::span<const HotSpot> spots, const LearntRegions& regions, const LaneVec& point,
                  const LaneVec& direction) {
  Float sum = 0.0F;
  for (std::size_t i = 0; i < spots.size(); ++i) {
    const SpotCone cone(LaneVec(spots[i].center) - point, spots[i].radius);
    const LaneVec chord = direction - cone.axis;
    sum += select(dot(chord, chord) <= 2.0F * cone.cap, regions.spot_shares[i] / cone.cap, 0.0F);
  }
  return sum * (0.5F / pi_f);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
