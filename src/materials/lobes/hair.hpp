#pragma once

#include "materials/lobe.hpp"

namespace glint::part {

/// A round fibre, which scatters to all sides: see materials/fibre.hpp. Its colour is `kd`, darkened by its
/// pigments. With any of those, a black `kd` counts as white.
///
/// On a surface that is no strand, this is only the shine of fibres that lie along u. The diffuse lobe then
/// stands for the light that enters them.
struct Hair {
  Textured<float> azimuthal_roughness{0.3F};
  float cuticle_tilt = 2;
  std::optional<Textured<float>> eumelanin, pheomelanin;
  std::optional<Textured<Color>> hair_absorption;
  bool color_is_default = false;  ///< Fur then takes that of its skin.

  static constexpr LobeTraits traits{.name = "hair", .anisotropic = true};
  static void keys(const auto& add) {
    add(&Hair::azimuthal_roughness,
        {"azimuthal_roughness", "For hair: the roughness round the strand", ranges::unit});
    add(&Hair::cuticle_tilt, {"cuticle_tilt", "For hair: the slant of its scales, in degrees", {-20, 20}});
    add(&Hair::eumelanin, {"eumelanin", "For hair: brown pigment; 0.3 is blond, 8 black", {0, 1000}});
    add(&Hair::pheomelanin, {"pheomelanin", "For hair: red pigment", {0, 1000}});
    add(&Hair::hair_absorption, {"hair_absorption", "For hair: the absorption over one radius"});
  }
  bool has_pigment() const { return eumelanin || pheomelanin || hair_absorption; }
  bool operator==(const Hair&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
#include "materials/fibre.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Hair> {
  Fibres fibres;
  Rgb color;  ///< Of a mass of them.

  GLINT_INLINE void clear(const LaneVec& /*normal*/) {
    fibres = {no_lanes(), zero(), 1.0F, 1.0F, 1.5F, 0.0F, 1.0F};
    color = zero();
  }
  GLINT_INLINE void read(const part::Hair& hair, auto& hits, LayerLight& /*light*/) {
    Rgb pigment = hair.hair_absorption ? hits.value_of(*hair.hair_absorption) : zero();
    // d'Eon et al., "An Energy-Conserving Hair Reflectance Model", 2011.
    if (hair.eumelanin) pigment += Rgb(Color{0.419F, 0.697F, 1.37F}) * hits.value_of(*hair.eumelanin);
    if (hair.pheomelanin) pigment += Rgb(Color{0.187F, 0.4F, 1.05F}) * hits.value_of(*hair.pheomelanin);
    const MaterialTerms& m = hits.material;
    const FibreKeys keys{m.kd,  pigment,          m.roughness, hits.value_of(hair.azimuthal_roughness),
                         m.ior, hair.cuticle_tilt};
    color = select(hits.group(), fibres.set(hits.group(), keys), color);
  }

  GLINT_INLINE Rgb evaluate(const LobeQuery& q) const { return fibres.evaluate(q); }
  GLINT_INLINE LaneVec sample(const LobeQuery& q, const Point2& random) const {
    return fibres.sample(q, random);
  }
  GLINT_INLINE Float density(const LobeQuery& q) const { return fibres.density(q); }
  GLINT_INLINE static Float albedo_bound(const MaterialTerms& /*m*/) { return 1 / plastic_reflectance; }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
