#include "integrators/lighting/direct_light.hpp"
#include "shading/frosted.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

Rgb LocalLighting::frosted_term(std::uint32_t index) const {
  const LightRecord& light = tables_.lights[index];
  const Mask frosted = active_ & frosted_lanes(material_);
  // The blurred rays see a visible light by themselves.
  if (none(frosted) || light.visible) return zero();
  const Frosted lobe(surface_, material_, boundary_, packet_.rays.direction);
  // In Whitted's model, `ks` stands for the mirror images of lights.
  const Mask sides[2] = {frosted & ~(max_component(material_.ks) > 0.0F), frosted & lobe.spreading(true)};
  const Mask solid = except(lobe.spreading(true), material_.with(feature::thin));

  const auto arriving = [&](const LightSample& sample, bool through, Mask active, Rgb color) GLINT_LAMBDA {
    active &= max_component(color) > 0.0F;
    if (none(active)) return zero();
    counts_.shadow += count(active);
    const Mask lit = attenuate_again(tables_,
                                     shadow_rays_from(through ? surface_.below() : surface_.above,
                                                      surface_.point, sample.direction, sample.distance),
                                     active,
                                     {through ? boundary_.media_after : packet_.media,
                                      passage_ == Passage::straight ? Passage::smooth : passage_},
                                     color);
    // From a lamp within the solid, light spreads by the square of the index on its way out.
    if (const Mask within = solid & (through ? ~surface_.inside : surface_.inside); any(within))
      color = select(within, color * square(through ? boundary_.eta : 1.0F / boundary_.eta), color);
    return only(lit, color);
  };

  Rgb total = zero();
  const int samples = std::max(light.samples, 1);
  for (int i = 0; i < samples; ++i) {
    LightSample sample;
    sample_light(light, surface_.point, sampler_.draw(Use::light, index, i, samples), sample);
    // Samples of a wide light seldom meet a narrow lobe, so the lobe looks for the light too.
    const bool soft = light.samples > 0;
    SpecularRays rays{zero(), zero(), sample.direction, sample.direction};
    if (soft) {
      lobe.sample({sampler_.pixel_seed,
                   sampler_.index * static_cast<std::uint32_t>(samples) + static_cast<std::uint32_t>(i),
                   stream_of(sampler_.stream, Use::light, index)},
                  rays);
      if (light.sun() != nullptr) sample.density = sun_density(*light.sun());
    }
    for (const bool through : {false, true}) {
      const Mask active = sides[through ? 1 : 0];
      if (none(active)) continue;
      const Float height = dot(surface_.facing, sample.direction);
      const Mask facing = active & (through ? height < 0.0F : height > 0.0F);
      const Rgb value = lobe.evaluate(sample.direction, through, facing);
      const Float share =
          soft ? select(sample.density > 0.0F, power_heuristic(sample.density, lobe.density(value)), 1.0F)
               : 1.0F;
      total += arriving(sample, through, facing, sample.color * value * share);
      if (!soft) continue;
      LightSample found;
      const Mask aimed =
          find_soft_light(light, surface_.point, through ? rays.refracted : rays.reflected, active, found);
      if (none(aimed)) continue;
      const Float density = lobe.density(lobe.evaluate(found.direction, through, aimed));
      total += arriving(found, through, aimed,
                        found.color * (through ? rays.refracted_share : rays.reflected_share) *
                            (pi_f * found.density * power_heuristic(density, found.density)));
    }
  }
  return without_speckles(total * (1.0F / static_cast<float>(samples)));
}

Rgb LocalLighting::without_speckles(const Rgb& shine) const {
  constexpr float brightest_after_a_bounce = 1.5F;
  return sampler_.stream == 0 ? shine
                              : shine * min(brightest_after_a_bounce / max(max_component(shine), tiny), 1.0F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
