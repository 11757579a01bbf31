#pragma once

#include "scene/material.hpp"

// Other renderers' materials, from their own parameters. Each reflects on both sides unless it says
// otherwise.
namespace glint::foreign {

using Tint = Textured<Color>;
using Number = Textured<float>;

inline constexpr Tint white{Color::all(1)};

/// The facets of a surface. The default is smooth.
struct Roughness {
  using Distribution = FacetDistribution;
  using Remap = SlopeScale;

  Number u, v;
  Distribution distribution = Distribution::ggx;
  Remap remap = Remap::none;
  bool correlated = false;  ///< Masking: Mitsuba's is separable, and pbrt's is correlated by height.
};

/// `sigma` is Oren and Nayar's, in degrees.
MaterialDraft diffuse(const Tint& reflectance, const Number& sigma = {});
MaterialDraft diffuse_sheet(const Tint& reflectance, const Tint& transmittance);

/// `index` is relative to what is outside.
MaterialDraft conductor(const ComplexIndex& index, const Roughness& roughness,
                        const Tint& reflectance = white);
/// pbrt-v4's conductor with a `reflectance`, which it has head-on.
MaterialDraft colored_conductor(const Tint& head_on, const Roughness& roughness);
/// With no Fresnel term.
MaterialDraft mirror(const Tint& reflectance, const Roughness& roughness = {});

/// `eta` is the index inside over that outside, whatever solid lies around it.
MaterialDraft dielectric(const Number& eta, const Roughness& roughness, const Tint& reflectance = white,
                         const Tint& transmittance = white);
MaterialDraft thin_dielectric(const Number& eta, const Tint& reflectance = white,
                              const Tint& transmittance = white);
/// Light passes as if it were not there. It can hold a medium.
MaterialDraft null_surface();

/// Mitsuba's plastic and roughplastic.
MaterialDraft plastic(const Tint& diffuse, float eta, const Roughness& roughness, bool nonlinear,
                      const Tint& specular = white);

/// The top layer of pbrt-v4's coated materials.
struct Coat {
  float eta = 1.5F;
  Roughness roughness;
  float thickness = 0.01F;
  Color albedo;  ///< Approximated: what the layer would scatter goes straight on.
  int max_depth = 10;
};
MaterialDraft coated_diffuse(const Tint& reflectance, const Coat& coat);
/// `metal` comes from conductor() or colored_conductor(), with its index against air.
MaterialDraft coated_conductor(const MaterialDraft& metal, const Coat& coat);

/// pbrt-v3's uber, and with no `kr` and `kt` its plastic: terms that are simply added.
MaterialDraft uber(const Tint& kd, const Tint& ks, const Roughness& roughness, const Number& eta = {1.5F},
                   const Tint& kr = {}, const Tint& kt = {});
/// pbrt-v3's.
MaterialDraft substrate(const Tint& kd, const Tint& ks, const Roughness& roughness);

/// Disney's model, with Mitsuba's names and defaults.
struct Principled {
  Tint base_color{Color::all(0.5F)};
  Number roughness{0.5F}, anisotropic, metallic, spec_trans, spec_tint, sheen, sheen_tint, flatness,
      clearcoat, clearcoat_gloss;
  Number eta{1.5F};  ///< For a `specular` of s, it is 2 / (1 - sqrt(0.08 s)) - 1.
  bool thin = false;
  Number diff_trans;  ///< If thin: from 0 to 2.
};
/// Unless it is thin or has `spec_trans`, Mitsuba's is one_sided().
MaterialDraft principled(const Principled& given);

// The front of a surface is glint's outer side: that from which a triangle's corners run anticlockwise.

/// Opaque and black from behind.
MaterialDraft one_sided(MaterialDraft material);
/// Undoes one_sided().
MaterialDraft two_sided(MaterialDraft material);
/// Swaps front and back, for reflection, refraction and emission: flip_normals and ReverseOrientation.
MaterialDraft turned_over(MaterialDraft material);
MaterialDraft glowing(MaterialDraft material, const Tint& radiance, bool on_both_sides = false);
/// `height` is in the scene's units. Mitsuba's maps are `shadowed` from version 3.7 on.
MaterialDraft with_bump(MaterialDraft material, const Number& height, bool shadowed = false);
/// `texture` is an index, of a texture that is not sRGB.
MaterialDraft with_normal_map(MaterialDraft material, int texture, bool shadowed = false);

}  // namespace glint::foreign
