#include "materials/lobes/principled.hpp"

#include "materials/lobes/ggx.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

using PrincipledLobe = Lobe<part::Principled>;

void PrincipledLobe::clear(const LaneVec& normal) {
  facets = FacetSet::ggx(1.0F, 1.0F);
  along = Frame::around(normal).x;
  index = 1.0F;
  coat_slope = 0.1F;
  head_on = sheen = zero();
  dielectric = edge_on = coat = coat_chance = roughness = flatness = 0.0F;
}

Rgb PrincipledLobe::reflectance(Float cosine) const {
  // Schlick's term takes the angle on the side of the lower index.
  const Float outer = select(index > 1.0F, sqrt(max(square_cosine_out(cosine, index), 0.0F)), cosine);
  return Rgb::all(dielectric * boundary_reflectance(cosine, index)) + schlick(head_on, outer, edge_on);
}

Float PrincipledLobe::coat_distribution(const LaneVec& h) const {
  const Float alpha2 = square(coat_slope);
  return (alpha2 - 1.0F) / (pi_f * log(alpha2) * (square(h.x) + square(h.y) + alpha2 * square(h.z)));
}

Rgb PrincipledLobe::evaluate(const LobeQuery& q) const {
  const LocalDirections at = q.within(q.frame_along(along));
  const Float cosine = at.v_dot_h();
  Rgb value = reflectance(cosine) * (facets.reflected_density(at.v, at.h) * facets.lit(at.v, at.l)) +
              sheen * (schlick_weight(cosine) * at.l.z);
  if (any(coat > 0.0F)) {
    const Float masking = Lobe<part::Ggx>::masking(at.v, 0.25F) * Lobe<part::Ggx>::masking(at.l, 0.25F);
    value += Rgb::all(0.25F * coat * mix(plastic_reflectance, 1.0F, schlick_weight(cosine)) *
                      coat_distribution(at.h) * masking * at.l.z);
  }
  return value * pi_f;
}

LaneVec PrincipledLobe::sample(const LobeQuery& q, const Point2& random) const {
  const Frame frame = q.frame_along(along);
  const Point2 own{stretched_choice(random.u, coat_chance), random.v};
  LaneVec h = facets.draw(q.within(frame).v, own);
  if (const Mask coated = random.u < coat_chance; any(coated)) {
    const Float alpha2 = square(coat_slope);
    const Float square_sine = saturate((pow(alpha2, own.u) - alpha2) / (1.0F - alpha2));
    h = select(coated, polar_direction(sqrt(square_sine), sqrt(1.0F - square_sine), own.v), h);
  }
  return q.reflected_by(frame, h);
}

Float PrincipledLobe::density(const LobeQuery& q) const {
  const LocalDirections at = q.within(q.frame_along(along));
  return (1.0F - coat_chance) * facets.reflected_density(at.v, at.h) +
         coat_chance * at.per_light_direction(coat_distribution(at.h) * at.h.z);
}

Float PrincipledLobe::diffuse_gain(const Directions& at) const {
  const Float cos_v = max(dot(at.n, at.v), 1e-6F), cos_l = max(dot(at.n, at.l), 1e-6F);
  const Float of_v = schlick_weight(cos_v), of_l = schlick_weight(cos_l);
  const Float retro = roughness * (1.0F + dot(at.v, at.l));
  const Float plain =
      (1.0F - 0.5F * of_v) * (1.0F - 0.5F * of_l) + retro * (of_v + of_l + of_v * of_l * (retro - 1.0F));
  const Float rim = mix(1.0F, 0.5F * retro, of_v) * mix(1.0F, 0.5F * retro, of_l);
  return mix(plain, 1.25F * (rim * (1.0F / (cos_v + cos_l) - 0.5F) + 0.5F), flatness);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
