#pragma once

#include "materials/lobe.hpp"
#include "materials/lobes/sheen_table.hpp"

namespace glint::part {

/// The fibres of Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF", 2017, with the visibility of
/// Neubelt and Pettineo, "Crafting a Next-Gen Material Pipeline", 2013.
struct Sheen {
  Textured<Color> sheen;
  Textured<float> sheen_roughness{0.5F};

  static constexpr LobeTraits traits{"sheen"};
  static void keys(const auto& add) {
    add(&Sheen::sheen, {"sheen", "The colour of fibres that catch grazing light"});
    add(&Sheen::sheen_roughness, {"sheen_roughness", "Low values keep the sheen to the rim", ranges::unit});
  }
  bool present() const { return max_component(sheen.value) > 0; }
  bool operator==(const Sheen&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Sheen> {
  static constexpr float importance = 1;

  Rgb color;  ///< Less what the layers above take.
  Float roughness, share;

  GLINT_INLINE void clear(const LaneVec& /*normal*/) {
    color = zero();
    roughness = 1.0F;
    share = 0.0F;
  }
  GLINT_INLINE void read(const part::Sheen& fibres, auto& hits, LayerLight& light) {
    const Mask group = hits.group();
    roughness =
        select(group, clamp(hits.value_of(fibres.sheen_roughness), least_sheen_roughness, 1.0F), roughness);
    const Float cosine = dot(hits.normal(), hits.view());
    const SheenTable& table = SheenTable::get();
    Float of_white = 0.0F;
    for (const int lane : EachLane(group)) of_white.set(lane, table.albedo(cosine[lane], roughness[lane]));
    color =
        select(group, min(hits.value_of(fibres.sheen), one()) * (light.left / max(of_white, 1.0F)), color);
    const Rgb taken = color * of_white;
    share = select(group, mean(taken), share);
    light.left = light.left - max_component(taken);
    light.ambient += taken;
  }

  GLINT_INLINE Rgb evaluate(const LobeQuery& q) const {
    const auto& [n, v, l] = q.at;
    const Float exponent = 1.0F / square(roughness);
    const Float cos_v = clamp(dot(n, v), 1e-6F, 1.0F), cos_l = clamp(dot(n, l), 1e-6F, 1.0F);
    const Float square_sin_h = saturate(1.0F - square(dot(n, normalized(v + l))));
    return color * ((2.0F + exponent) * pow(square_sin_h, 0.5F * exponent) * cos_l /
                    (8.0F * (cos_l + cos_v - cos_l * cos_v)));
  }
  /// Evenly over the hemisphere, as a sheen is brightest near the horizon.
  GLINT_INLINE static LaneVec sample(const LobeQuery& q, const Point2& random) {
    return q.frame().to_world(cone_direction(random, 1.0F));
  }
  GLINT_INLINE static Float density(const LobeQuery& /*q*/) { return 0.5F / pi_f; }
  GLINT_INLINE Float albedo(const MaterialTerms& /*m*/) const { return share; }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
