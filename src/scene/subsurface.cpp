#include "scene/subsurface.hpp"

namespace glint {
namespace {

/// The share of diffuse light that a surface reflects back into a solid.
double kept_inside(double ior, bool fresnel) {
  if (ior <= 1) return 0;
  // The mean of Fresnel's equations from outside, as fitted by Kulla and Conty, 2017.
  const double outside = fresnel ? (ior - 1) / (4.08567 + 1.00071 * ior) : 0;
  return 1 - (1 - outside) / (ior * ior);
}

/// Of a half-space that scatters evenly and has no surface, under diffuse light. It is van de Hulst's
/// approximation, in s, the root of the share of the extinction that is absorption.
double half_space_albedo(double s) { return (1 - s) * (1 - 0.139 * s) / (1 + 1.17 * s); }

}  // namespace

void set_subsurface(MaterialDraft& material) {
  const Color radius = material.subsurface.radius;
  const double kept = kept_inside(material.ior.value, material.fresnel);
  for (int channel = 0; channel < 3; ++channel) {
    // Saunderson's correction: what the surface keeps in is scattered, and partly absorbed, again.
    const double color = material.subsurface.color[channel], wanted = color / (1 - kept + kept * color);
    double s = 0;
    for (int halving = 1; halving <= 40; ++halving) {
      if (const double more = s + std::ldexp(1.0, -halving); half_space_albedo(more) >= wanted) s = more;
    }
    material.absorption[channel] = static_cast<float>(s * s / radius[channel]);
    material.scattering[channel] =
        static_cast<float>((1 - s * s) / (radius[channel] * (1.0 - material.anisotropy)));
  }
}

}  // namespace glint
