#pragma once

#include "materials/facet_set.hpp"

namespace glint {

class CoatTable;

enum class FacetDistribution { ggx, beckmann };
constexpr auto names_of(FacetDistribution /*any*/) { return std::array{"ggx", "beckmann"}; }

/// How a `slope` becomes alpha: as it is, by pbrt-v4's root, or by pbrt-v3's polynomial in its logarithm.
enum class SlopeScale { none, root, logarithmic };
constexpr auto names_of(SlopeScale /*any*/) { return std::array{"none", "root", "logarithmic"}; }

/// `ks` scales what facets reflect, but is the colour head-on of `colored` ones. A `conductor` overrules it.
enum class Reflector { dielectric, colored, mirror };
constexpr auto names_of(Reflector /*any*/) { return std::array{"dielectric", "colored", "mirror"}; }

enum class FacetBase { plain, uber, substrate, plastic, nonlinear_plastic, coated, coated_metal };
constexpr auto names_of(FacetBase /*any*/) {
  return std::array{"plain", "uber", "substrate", "plastic", "nonlinear_plastic", "coated", "coated_metal"};
}

namespace part {

/// The facets of Mitsuba and pbrt, which lose the light that they hide from each other.
struct SingleBounce {
  Textured<float> slope, base_slope;
  std::optional<Textured<float>> slope_v, base_slope_v;
  SlopeScale slope_scale = SlopeScale::none;
  FacetDistribution distribution = FacetDistribution::ggx;
  Reflector facets = Reflector::dielectric;
  FacetBase base = FacetBase::plain;
  float coat_thickness = 0;
  int coat_bounces = 0;
  bool correlated_masking = false;

  static constexpr LobeTraits traits{.name = "microfacet", .peaked = true, .literal = true};
  static void keys(const auto& add) {
    using Own = SingleBounce;
    constexpr Range slopes{0, 10};
    add(&Own::slope, {"slope", "For microfacet: the facets' alpha", slopes});
    add(&Own::slope_v, {"slope_v", "That along v; slope by default", slopes});
    add(&Own::slope_scale, {"slope_scale", "How the slopes become alpha"});
    add(&Own::distribution, {"distribution", "That of the facets"});
    add(&Own::correlated_masking, {"correlated_masking", "High facets are likelier to be seen and lit"});
    add(&Own::facets, {"facets", "What they are made of, if there is no conductor"});
    add(&Own::base, {"base", "What lies below them"});
    add(&Own::base_slope, {"base_slope", "That of a coated metal", slopes});
    add(&Own::base_slope_v, {"base_slope_v", "That along v; base_slope by default", slopes});
    add(&Own::coat_thickness, {"coat_thickness", "A coat's optical depth", {0, 100}});
    add(&Own::coat_bounces,
        {"coat_bounces", "The most bounces off a coated base; 0 for no limit", {0, 1000}});
  }
  /// Whether light reaches the base through the facets, and is turned back by them.
  bool has_coat() const { return base >= FacetBase::plastic; }
  bool operator==(const SingleBounce&) const = default;
};

}  // namespace part
}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

Float alpha_of(Float slope, SlopeScale scale);

/// shading/literal_models.cpp fills it in. Its smooth parts are mirrors, and count for nothing here.
template <>
struct Lobe<part::SingleBounce> {
  FacetSet top, buried;
  LaneVec along;
  Rgb tint, eta, k;  ///< Of the metal, if one is buried.
  Float index;       ///< That on the side of the view over that behind the top facets.
  Mask rough, conducting, mirroring, substrate;
  Mask coated, metal_below, rough_below;
  Float buried_chance;
  const CoatTable* coats[lanes];  ///< Only in the `coated` lanes.

  void clear(const LaneVec& normal);

  /// What a facet reflects at this cosine: one of the top, and one that has the `tint`.
  Rgb top_reflectance(Float cosine) const;
  Rgb tinted_reflectance(Float cosine) const;
  /// The share of light from this cosine that reaches the base.
  Float entering(Float cosine, Mask active) const;
  /// The direction within the coat of one outside it.
  LaneVec bent(const LaneVec& w) const;

  Rgb evaluate(const LobeQuery& q) const;
  LaneVec sample(const LobeQuery& q, const Point2& random) const;
  Float density(const LobeQuery& q) const;
  /// A factor on Lambert's lobe, for light from this cosine.
  Float diffuse_gain(Float cosine, Mask active) const;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
