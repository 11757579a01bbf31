#pragma once

#include "shading/haze.hpp"
#include "shading/material_lanes.hpp"
#include "shading/sampler.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What lies on either side of a transparent surface.
struct Boundary {
  Float eta;         ///< The index of refraction on this side over that on the other.
  UInt media_after;  ///< The MediumStack of a ray that has passed.
  /// The surface lies within a solid of higher priority, so it is not there.
  Mask hidden;
  Float ior_after;  ///< On the other side of a solid's surface.
  Mask relative;    ///< The surface knows only `eta`.

  /// As `ior_after`, for a ray that is in the index `ior`.
  GLINT_INLINE Float ior_beyond(Float ior) const {
    if (none(relative)) return ior_after;
    // Files round their ratios, and air has to be known as such.
    const Float beyond = clamp(ior / eta, 1e-3F, 1e3F);
    return select(relative, select(abs(beyond - 1.0F) < 2e-3F, 1.0F, beyond), ior_after);
  }
};

/// Makes the material perfectly clear where the surface is hidden. An index rises by `blueness` times its
/// dispersion.
void find_boundary(const SceneTables& tables, const Surface& surface, UInt media, MaterialLanes& material,
                   Boundary& boundary, Float blueness = 0.0F);

/// Panes that reflect at both faces. glTF's thin wall has one, as has Disney's.
GLINT_INLINE Mask two_faced(const MaterialLanes& m) {
  const Mask panes =
      except(m.with(feature::thin) & m.with(feature::fresnel), m.with(feature::lobe<part::Principled>));
  return m.uses(feature::derived_terms) ? except(panes, m.transmission > 0.0F) : panes;
}

/// The share of light that glass turns back. That of a pane is the sum over all trips between its faces.
GLINT_INLINE Float glass_reflectance(const MaterialLanes& m, Float cos_in, Float eta) {
  const Float square_cos_out = square_cosine_out(cos_in, eta);
  Float share = 0.0F;
  if (m.uses(feature::fresnel)) {
    share = select(m.with(feature::fresnel),
                   fresnel_reflectance(cos_in, sqrt(max(square_cos_out, 0.0F)), eta), 0.0F);
    if (m.uses(feature::thin)) share = select(two_faced(m), 2.0F * share / (1.0F + share), share);
  }
  return select(square_cos_out < 0.0F, 1.0F, share);
}

/// The colour of what glass turns back. With `fresnel` it has no tint, as far as the other terms leave room.
GLINT_INLINE Rgb glass_face(const MaterialLanes& m) {
  if (!m.uses(feature::fresnel)) return m.kt;
  const Float room = m.uses(feature::layers) ? m.below_layers : 1.0F;
  Float share = max_component(m.kt);
  if (m.uses(feature::derived_terms)) share = max(share, m.transmission * room);
  const Rgb face =
      select(m.with(feature::fresnel), max(m.kt, min(Rgb::all(share), Rgb::all(room) - m.kd - m.km)), m.kt);
  return m.uses(feature::literal)
             ? select(m.with(feature::literal) & m.with(feature::fresnel), m.face * room, face)
             : face;
}

/// Thin sheets that do not blur what is behind them.
GLINT_INLINE Mask clear_sheets(const MaterialLanes& material, const Boundary& boundary) {
  return except(material.with(feature::thin), (material.blur > 0.0F) | boundary.hidden);
}

/// Those, and solids of the index of the air around them: the surfaces that a path's shadow rays cross.
GLINT_INLINE Mask passes_straight(const MaterialLanes& material, const Boundary& boundary) {
  if (!material.uses(feature::unbent)) return no_lanes();
  return material.with(feature::unbent) &
         (clear_sheets(material, boundary) | except(equal(boundary.eta, 1.0F), material.with(feature::thin)));
}

GLINT_INLINE Mask is_tilted(const Surface& surface) {
  return surface.active & (sum(abs(surface.normal - surface.facing)) > 0.0F);
}

/// The normal of `km` and `kt`. After conserve_energy, it is turned so that the mirror ray clears the relief
/// that it stands for. Light would otherwise creep along the inside of bumpy glass, and never get out.
LaneVec specular_normal(const Surface& surface, const MaterialLanes& material, const LaneVec& direction);

/// The two rays that leave a mirror or glass, and the shares of light that they carry.
struct SpecularRays {
  Rgb reflected_share, refracted_share;
  LaneVec reflected, refracted;
};

/// `boundary` is read only for transparent materials, and `sampler` only for blurry ones.
void split_specular(const Surface& surface, const MaterialLanes& material, const Boundary& boundary,
                    const LaneVec& direction, const Sampler& sampler, SpecularRays& rays);

/// For integrators that follow no glossy bounces: lets the mirror ray show what a coat reflects. Where the
/// material below is a mirror too, the ray is that of either, at random.
void add_coat_mirror(const Surface& surface, const MaterialLanes& material, const LaneVec& direction,
                     const Sampler& sampler, SpecularRays& rays);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
