#include "materials/lobes/single_bounce.hpp"

#include "materials/coat_table.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

using SingleBounceLobe = Lobe<part::SingleBounce>;

Float alpha_of(Float slope, SlopeScale scale) {
  if (scale != SlopeScale::logarithmic) return scale == SlopeScale::root ? sqrt(slope) : slope;
  return polynomial(log(max(slope, 1e-3F)), 1.62142F, 0.819955F, 0.1734F, 0.0171201F, 0.000640711F);
}

void SingleBounceLobe::clear(const LaneVec& normal) {
  top = buried = FacetSet::ggx(1.0F, 1.0F);
  along = Frame::around(normal).x;
  tint = eta = k = one();
  index = 1.0F;
  buried_chance = 0.0F;
  rough = conducting = mirroring = substrate = coated = metal_below = rough_below = no_lanes();
}

Rgb SingleBounceLobe::tinted_reflectance(Float cosine) const {
  Rgb share = Rgb::all(select(mirroring, 1.0F, boundary_reflectance(cosine, index)));
  if (any(conducting)) share = select(conducting, conductor_reflectance(eta, k, cosine), share);
  return select(substrate, schlick(tint, cosine), tint * share);
}

Rgb SingleBounceLobe::top_reflectance(Float cosine) const {
  const Rgb own = tinted_reflectance(cosine);
  return any(metal_below) ? select(metal_below, Rgb::all(boundary_reflectance(cosine, index)), own) : own;
}

Float SingleBounceLobe::entering(Float cosine, Mask active) const {
  const Float slope = top.mean_slope();
  Float share = 0.0F;
  for (const int lane : EachLane(active & coated))
    share.set(lane, coats[lane]->at(&CoatTable::Row::passing, slope[lane], cosine[lane]));
  return share;
}

LaneVec SingleBounceLobe::bent(const LaneVec& w) const {
  return {w.x * index, w.y * index, sqrt(max(square_cosine_out(w.z, index), 1e-6F))};
}

Rgb SingleBounceLobe::evaluate(const LobeQuery& q) const {
  if (none(q.active & (rough | rough_below))) return zero();
  const LocalDirections at = q.within(q.frame_along(along));
  Float spread = top.reflected_density(at.v, at.h) * top.lit(at.v, at.l);
  // Ashikhmin and Shirley, "An Anisotropic Phong BRDF Model", 2000.
  if (any(substrate))
    spread = select(substrate, at.per_light_direction(top.distribution(at.h)) * at.l.z / max(at.v.z, at.l.z),
                    spread);
  const Rgb value = only(rough, top_reflectance(at.v_dot_h()) * (pi_f * spread));
  const Mask deep = q.active & rough_below;
  if (none(deep)) return value;
  // The first bounce off the metal (Weidlich and Wilkie, "Arbitrarily Layered Micro-Facet Surfaces", 2007).
  const LaneVec v = bent(at.v), l = bent(at.l), h = normalized(v + l);
  const Float passed = entering(at.v.z, deep) * entering(at.l.z, deep) * square(index) * at.l.z / l.z;
  return value + only(deep, tinted_reflectance(dot(v, h)) *
                                (pi_f * passed * buried.reflected_density(v, h) * buried.lit(v, l)));
}

LaneVec SingleBounceLobe::sample(const LobeQuery& q, const Point2& random) const {
  const Frame frame = q.frame_along(along);
  const LaneVec view = q.within(frame).v;
  const Mask deep = random.u < buried_chance;
  const Point2 own{stretched_choice(random.u, buried_chance), random.v};
  LaneVec l = reflected(-view, top.draw(view, own));
  if (any(deep & q.active)) {
    const LaneVec v = bent(view), within = reflected(-v, buried.draw(v, own));
    const Float square_cosine = square_cosine_out(within.z, 1.0F / index);
    const LaneVec out{within.x / index, within.y / index, sqrt(max(square_cosine, 0.0F))};
    l = select(deep, select((within.z > 0.0F) & (square_cosine > 0.0F), out, -view), l);
  }
  return frame.to_world(l);
}

Float SingleBounceLobe::density(const LobeQuery& q) const {
  const LocalDirections at = q.within(q.frame_along(along));
  const Float of_top = top.reflected_density(at.v, at.h);
  if (none(rough_below)) return of_top;
  const LaneVec v = bent(at.v), l = bent(at.l);
  return mix(of_top, buried.reflected_density(v, normalized(v + l)) * square(index) * at.l.z / l.z,
             buried_chance);
}

Float SingleBounceLobe::diffuse_gain(Float cosine, Mask active) const {
  const Float slant = 1.0F - 0.5F * cosine, slope = top.mean_slope();
  Float gain = select(substrate, (1.0F - square(square(slant)) * slant) * (28.0F / 23), 1.0F);
  for (const int lane : EachLane(active & coated)) {
    const CoatTable& table = *coats[lane];
    gain.set(lane, table.at(&CoatTable::Row::entering, slope[lane], cosine[lane]) /
                       std::max(table.at(&CoatTable::Row::mean_entering, slope[lane]), tiny));
  }
  return gain;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
