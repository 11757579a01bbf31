#include "materials/fresnel.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Born and Wolf, "Principles of Optics", chapter 14.
HWY_NOINLINE Float conductor_channel(const Float& eta, const Float& k, const Float& cosine) {
  const Float square_sine = 1.0F - square(cosine), real = square(eta) - square(k) - square_sine;
  const Float size = sqrt(square(real) + square(2.0F * eta * k));
  const Float cross_term = cosine * sqrt(max(2.0F * (size + real), 0.0F));
  const auto ratio = [](Float base, Float swing)
                         GLINT_LAMBDA { return saturate((base - swing) / max(base + swing, tiny)); };
  const Float across = ratio(size + square(cosine), cross_term);
  return 0.5F * across *
         (1.0F + ratio(size * square(cosine) + square(square_sine), cross_term * square_sine));
}

/// The colour of the spectrum cos(2 pi path / wavelength), for a path in nanometres. The CIE's curves are
/// Gaussians in the wave number, so their Fourier transforms are known.
HWY_NOINLINE Rgb fringe_color(const Float& path) {
  const auto bell = [&](float area, float wave_number, float damping) GLINT_LAMBDA {
    return area * cos_turns(wave_number * path) * exp(-damping * square(path));
  };
  const LaneVec xyz{bell(0.84659F, 1.6810e-3F, 1.70855e-7F) + bell(0.15387F, 2.2399e-3F, 1.78766e-7F),
                    bell(1.00022F, 1.7953e-3F, 3.67331e-7F), bell(1.00112F, 2.2084e-3F, 2.61035e-7F)};
  return {dot(xyz, LaneVec(Vec3f{3.2404542F, -1.5371385F, -0.4985314F})),
          dot(xyz, LaneVec(Vec3f{-0.9692660F, 1.8760108F, 0.0415560F})),
          dot(xyz, LaneVec(Vec3f{0.0556434F, -0.2040259F, 1.0572252F}))};
}

/// Airy's sum to the second order (Belcour and Barla, "A Practical Extension to Microfacet Theory for the
/// Modeling of Varying Iridescence", 2017), simplified as KHR_materials_iridescence does: the base is a
/// dielectric that reflects `head_on`, and both faces follow Schlick. `bare` is what the base reflects alone.
HWY_NOINLINE Rgb under_film(const Facets& facets, const Rgb& head_on, const Rgb& bare, const Float& cosine) {
  const Float ior = facets.film_ior;
  const Float cos_within = sqrt(max(1.0F - (1.0F - square(cosine)) / square(ior), 0.0F));
  const Float top = schlick(Rgb::all(square((ior - 1.0F) / (ior + 1.0F))), cosine).x;
  const Float path = 2.0F * ior * facets.film_thickness * cos_within;
  const Rgb once = fringe_color(path), twice = fringe_color(2.0F * path);
  const auto channel = [&](Float base, Float first_order, Float second_order) GLINT_LAMBDA {
    const Float amplitude = sqrt(clamp(base, 0.0F, 0.9999F));
    const Float base_ior = (1.0F + amplitude) / (1.0F - amplitude);
    const Float bottom = schlick(Rgb::all(square((base_ior - ior) / (base_ior + ior))), cos_within).x;
    const Float round_trip = min(top * bottom, 0.9999F);
    const Float returned = square(1.0F - top) * bottom / (1.0F - round_trip);
    // A wave turns over where it is reflected by a higher index.
    const Float echo = copy_sign(sqrt(round_trip), ior - base_ior);
    return saturate(top + returned +
                    2.0F * (returned - (1.0F - top)) * echo * (first_order + echo * second_order));
  };
  const Rgb filmed{channel(head_on.x, once.x, twice.x), channel(head_on.y, once.y, twice.y),
                   channel(head_on.z, once.z, twice.z)};
  return select(facets.filmed, mix(bare, filmed, facets.film), bare);
}

}  // namespace

Float boundary_reflectance(Float cosine, Float eta) {
  const Float square_cos_out = square_cosine_out(cosine, eta);
  return select(square_cos_out < 0.0F, 1.0F,
                fresnel_reflectance(cosine, sqrt(max(square_cos_out, 0.0F)), eta));
}

Rgb conductor_reflectance(const Rgb& eta, const Rgb& k, Float cosine) {
  const Float bounded = saturate(cosine);
  return {conductor_channel(eta.x, k.x, bounded), conductor_channel(eta.y, k.y, bounded),
          conductor_channel(eta.z, k.z, bounded)};
}

Rgb dielectric_reflectance(const Facets& facets, Float cosine) {
  const Rgb bare = schlick(facets.dielectric, cosine, any(facets.special) ? facets.grazing : 1.0F);
  return any(facets.filmed) ? under_film(facets, facets.dielectric, bare, cosine) : bare;
}

Rgb metal_reflectance(const Facets& facets, Float cosine) {
  Rgb bare = schlick(facets.metal, cosine);
  if (any(facets.conducting))
    bare = select(facets.conducting, conductor_reflectance(facets.eta, facets.k, cosine), bare);
  return any(facets.filmed & (facets.metallic > 0.0F)) ? under_film(facets, facets.metal, bare, cosine)
                                                       : bare;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
