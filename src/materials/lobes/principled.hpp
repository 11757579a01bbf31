#pragma once

#include "materials/facet_set.hpp"

namespace glint::part {

/// Burley, "Physically Based Shading at Disney", 2012, and "Extending the Disney BRDF to a BSDF", 2015, with
/// the weights that Mitsuba gives the lobes. It also reads the keys of Brushed, Clearcoat and Sheen.
struct Principled {
  Textured<float> specular_transmission, specular_tint, sheen_tint, clearcoat_gloss, flatness;

  static constexpr LobeTraits traits{.name = "principled", .peaked = true, .literal = true};
  static void keys(const auto& add) {
    add(&Principled::specular_transmission,
        {"specular_transmission", "For principled: the share that is glass", ranges::unit});
    add(&Principled::specular_tint, {"specular_tint", "Gives the highlight the hue of kd", ranges::unit});
    add(&Principled::sheen_tint, {"sheen_tint", "Gives the sheen the hue of kd", ranges::unit});
    add(&Principled::clearcoat_gloss, {"clearcoat_gloss", "From satin to gloss", ranges::unit});
    add(&Principled::flatness, {"flatness", "Flattens diffuse light, as wax does", ranges::unit});
  }
  bool operator==(const Principled&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// All that it reflects but the diffuse light. shading/literal_models.cpp fills it in.
template <>
struct Lobe<part::Principled> {
  FacetSet facets;
  LaneVec along;
  Float index;       ///< That on the side of the view over that on the other.
  Float dielectric;  ///< The share that follows Fresnel's equations.
  Rgb head_on;       ///< What the rest reflects,
  Float edge_on;     ///< and edge-on.
  Float coat, coat_slope, coat_chance;
  Rgb sheen;
  Float roughness, flatness;

  void clear(const LaneVec& normal);
  Rgb reflectance(Float cosine) const;

  Rgb evaluate(const LobeQuery& q) const;
  LaneVec sample(const LobeQuery& q, const Point2& random) const;
  Float density(const LobeQuery& q) const;
  /// A factor on Lambert's lobe.
  Float diffuse_gain(const Directions& at) const;

 private:
  /// Berry's distribution, which Burley calls GTR1.
  Float coat_distribution(const LaneVec& h) const;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
