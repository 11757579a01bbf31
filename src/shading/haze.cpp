#include "shading/haze.hpp"

#include "shading/medium_stack.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Gives each lane what value_of(its medium's record) has for it, or `result` if it is in none.
template <typename Value>
GLINT_INLINE Value by_medium(const LaneGroups<Medium>& media, Value result, const auto& value_of) {
  for (const auto& [group, medium] : media)
    result = select(mask_of(group), with_kind(*medium, value_of), result);
  return result;
}

/// Calls visit(lanes, medium) for each MediumStack that has one.
GLINT_INLINE void for_each_filling(const SceneTables& tables, UInt stacks, Mask active, const auto& visit) {
  const std::vector<Interior>& table = tables.materials->media;
  for (Mask left = except(active, equal(stacks, 0U)); any(left);) {
    std::uint32_t stack = 0;
    const Mask group = take_group(left, stacks, stack);
    if (const std::optional<Medium>& medium = table[MediumStack(stack).filling(table)].medium)
      visit(group, *medium);
  }
}

Rgb transmittance_in(const LaneGroups<Medium>& media, const Stretch& way) {
  return by_medium(media, one(), [&](const auto& kind) GLINT_LAMBDA { return transmittance_of(kind, way); });
}

}  // namespace

void Haze::find(const SceneTables& tables, UInt stacks, Mask active) {
  extinction = scattering = zero();
  media.clear();
  for_each_filling(tables, stacks, active, [&](Mask group, const Medium& medium) GLINT_LAMBDA {
    with_kind(medium, [&](const auto& kind) GLINT_LAMBDA {
      if (kind.scattering == Color{}) return;
      within |= group;
      extinction = select(group, Rgb(kind.extinction), extinction);
      scattering = select(group, Rgb(kind.scattering), scattering);
      media.add(group, medium);
    });
  });
}

Rgb Haze::transmittance(const Stretch& way) const { return transmittance_in(media, way); }

Float Haze::distance(const Stretch& way, const Rgb& channel_chance, const Point2& random) const {
  return by_medium(media, way.length, [&](const auto& kind) GLINT_LAMBDA {
    return draw_distance(kind, way, channel_chance, random);
  });
}

Rgb Haze::density(const Stretch& way) const {
  return by_medium(media, one(), [&](const auto& kind) GLINT_LAMBDA { return density_at(kind, way); });
}

Float Haze::phase(Float cosine) const {
  const Float even =
      by_medium(media, Float(0.0F), [&](const auto& kind) GLINT_LAMBDA { return phase_of(kind, cosine); });
  return none(in_volume) ? even : select(in_volume, henyey_greenstein(volume_anisotropy, cosine), even);
}

LaneVec Haze::turned(const LaneVec& direction, const Point2& random) const {
  LaneVec turn = by_medium(media, LaneVec(Vec3f{0, 0, 1}),
                           [&](const auto& kind) GLINT_LAMBDA { return draw_turn(kind, random); });
  if (any(in_volume)) turn = select(in_volume, henyey_greenstein_direction(volume_anisotropy, random), turn);
  return normalized(Frame::around(direction).to_world(turn));
}

Rgb transmittance(const SceneTables& tables, UInt stacks, const Stretch& way, Mask active, Mask leaving,
                  UInt material) {
  LaneGroups<Medium> media;
  media.clear();
  for_each_filling(tables, stacks, active,
                   [&](Mask group, const Medium& medium) GLINT_LAMBDA { media.add(group, medium); });
  for (Mask left = leaving & equal(stacks, 0U); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, material, index);
    const MaterialRecord& record = tables.materials->records[index];
    if (record.features.has(feature::absorption))
      media.add(group, tables.materials->own_media[record.own_medium]);
  }
  return transmittance_in(media, way);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
