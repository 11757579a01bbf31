#include "shading/haze.hpp"

#include "shading/medium_stack.hpp"
#include "shading/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

void Haze::find(const SceneTables& tables, UInt media, Mask active) {
  const std::vector<Medium>& table = tables.materials.media;
  extinction = scattering = zero();
  anisotropy = 0.0F;
  for (Mask left = except(active, equal(media, 0U)); any(left);) {
    std::uint32_t stack = 0;
    const Mask group = take_group(left, media, stack);
    const Medium& medium = table[MediumStack(stack).filling(table)];
    if (medium.scattering == Color{}) continue;
    within |= group;
    extinction = select(group, Rgb(medium.extinction), extinction);
    scattering = select(group, Rgb(medium.scattering), scattering);
    anisotropy = select(group, medium.anisotropy, anisotropy);
  }
}

Float Haze::phase(Float cosine) const {
  const Float g = anisotropy;
  const Float base = max(1.0F + g * g - 2.0F * g * cosine, 1e-7F);
  return (1.0F - g * g) * (0.25F / pi_f) / (base * sqrt(base));
}

LaneVec Haze::turned(const LaneVec& direction, const Point2& random) const {
  // The inverse of its distribution, arranged so as not to divide by g.
  const Float g = anisotropy, even = 2.0F * random.u - 1.0F;
  const Float bent = (even + g) / (1.0F + g * even);
  const Float cosine = clamp(bent + 0.5F * g * (1.0F - bent * bent), -1.0F, 1.0F);
  return normalized(
      Frame::around(direction).to_world(polar_direction(sqrt(1.0F - cosine * cosine), cosine, random.v)));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
