#include "shading/microfacets.hpp"
#include "shading/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A power-cosine lobe of directions in the shading frame.
struct CosineLobe {
  Vec axis;
  Float exponent;
};

/// Phong's lobe, or the first of Lafortune's. The path tracer's diffuse samples cover the others.
CosineLobe cosine_lobe(const Stage& stage, const MaterialLanes& m, const Vec& v, Mask active) {
  CosineLobe result{{-v.x, -v.y, v.z}, m.exponent};
  for (Mask left = active & m.with(lafortune_model); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, m.index, index);
    const std::vector<LafortuneLobe>& lobes = stage.materials.records[index].lobes;
    if (lobes.empty()) continue;
    const Vec axis = Vec(lobes[0].c) * v;
    result.axis = select(group & (dot(axis, axis) > tiny), normalized(axis), result.axis);
    result.exponent = select(group, lobes[0].exponent, result.exponent);
  }
  return result;
}

}  // namespace

Vec sample_highlight(const Stage& stage, const MaterialLanes& m, const Vec& n, const Vec& v,
                     const Point2& random, Mask active) {
  const Microfacets facets = Microfacets::of(m, {n, v, n});
  Vec h = Vec3f{0, 0, 1};
  if (m.uses(blinn_phong_model))
    h = select(m.with(blinn_phong_model), power_cosine_direction(random, m.exponent), h);
  if (m.uses(ggx_model)) h = select(m.with(ggx_model), visible_ggx_normal(random, facets.v, facets.alpha), h);
  if (m.uses(beckmann_model | ward_model))
    h = select(m.with(beckmann_model | ward_model), gaussian_normal(random, facets.alpha, facets.alpha_y), h);
  Vec l = reflected(-facets.v, h);
  if (m.uses(phong_model | lafortune_model)) {
    const CosineLobe lobe = cosine_lobe(stage, m, facets.v, active);
    l = select(m.with(phong_model | lafortune_model),
               Frame::around(lobe.axis).to_world(power_cosine_direction(random, lobe.exponent)), l);
  }
  return shading_frame(m, n).to_world(l);
}

Float highlight_density(const Stage& stage, const MaterialLanes& m, const Directions& at, Mask active) {
  const Microfacets facets = Microfacets::of(m, at);
  const Float v_dot_h = max(dot(facets.v, facets.h), 1e-6F);
  Float of_h = 0.0F;
  if (m.uses(blinn_phong_model))
    of_h = select(m.with(blinn_phong_model), power_cosine_density(facets.h.z, m.exponent), of_h);
  if (m.uses(ggx_model))
    of_h = select(m.with(ggx_model),
                  facets.ggx_distribution() * facets.ggx_masking(facets.v) * v_dot_h / facets.v.z, of_h);
  if (m.uses(beckmann_model | ward_model)) {
    of_h = select(m.with(beckmann_model | ward_model),
                  facets.gaussian_slopes() / (square(facets.h.z) * facets.h.z), of_h);
  }
  Float density = of_h / (4.0F * v_dot_h);
  if (m.uses(phong_model | lafortune_model)) {
    const CosineLobe lobe = cosine_lobe(stage, m, facets.v, active);
    density = select(m.with(phong_model | lafortune_model),
                     power_cosine_density(dot(lobe.axis, facets.l), lobe.exponent), density);
  }
  return density;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
