#include "integrators/lighting/direct_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Light that wraps past the horizon would be in its own surface's shadow, so it is looked for just above.
GLINT_INLINE LaneVec raised_to_horizon(const LaneVec& direction, const LaneVec& up, Mask where) {
  constexpr float least_height = 0.05F;
  const Float height = dot(direction, up);
  return select(where & (height < least_height), normalized(direction + up * (least_height - height)),
                direction);
}

}  // namespace

Rgb LocalLighting::openness() const {
  const AmbientOcclusion& occlusion = *tables_.ambient_occlusion;
  const Mask active = active_ & (max_component(material_.ka) > 0.0F);
  const Frame frame = Frame::around(surface_.normal);
  Rgb total = zero();
  for (int i = 0; i < occlusion.samples; ++i) {
    const LaneVec direction =
        folded_above(frame.to_world(cosine_direction(sampler_.draw(Use::occlusion, 0, i, occlusion.samples))),
                     surface_.facing);
    Rgb passed = one();
    counts_.shadow += count(active);
    const Mask open = cast_shadow_rays(
        tables_, surface_, lifted_far_,
        {surface_.shadow_origin(direction), direction, 0.0F, tables_.space.distance(occlusion.distance)},
        active, {packet_.media, passage_}, passed);
    total += only(open, passed);
  }
  return total * (1.0F / static_cast<float>(occlusion.samples));
}

Float LocalLighting::diffuse_cosine(const LaneVec& normal, const LaneVec& to_light) const {
  const Float cosine = dot(normal, to_light);
  return material_.uses(feature::wrap) ? (cosine + material_.wrap) / (1.0F + material_.wrap) : cosine;
}

void LocalLighting::add_sample(const LightRecord& light, const Point2& random, LightTerms& terms) const {
  const Mask gouraud = surface_.has_vertex_data ? active_ & surface_.vertices.gouraud : no_lanes();
  if (any(gouraud)) add_gouraud_sample(light, random, gouraud, terms);

  LightSample sample;
  sample_light(light, surface_.point, random, sample);
  Float cosine = diffuse_cosine(surface_.normal, sample.direction);
  const Mask fibres = surface_.fibres();
  // Kajiya and Kay, "Rendering Fur with Three Dimensional Textures", 1989.
  if (any(fibres)) cosine = select(fibres, 0.5F * length(cross(material_.tangent, sample.direction)), cosine);
  const Mask facing = except(active_, gouraud) & (cosine > 0.0F);
  terms.offered += only(facing, sample.color * cosine);
  const Mask peaked = light.samples > 0 && material_.uses(feature::peaked)
                          ? except(active_, gouraud) & material_.with(feature::peaked)
                          : no_lanes();
  const Float highlight_share =
      any(peaked) ? add_highlight_sample(light, random, sample, peaked, terms) : 1.0F;
  const LaneVec direction =
      material_.uses(feature::wrap)
          ? raised_to_horizon(sample.direction, surface_.facing, material_.with(feature::wrap))
          : sample.direction;
  const Mask lit = cast_shadow(sample, direction, facing, sample.color);
  if (none(lit)) return;
  terms.arrived += only(lit, sample.color * cosine);
  terms.diffuse += only(
      lit, sample.color * cosine *
               diffuse_color(material_, {surface_.normal, -packet_.rays.direction, sample.direction}, lit));
  if (material_.uses(feature::highlight)) {
    const Mask shining = lit & ((dot(surface_.normal, sample.direction) > 0.0F) | fibres);
    terms.specular +=
        only(shining,
             sample.color *
                 highlight(material_, {surface_.normal, -packet_.rays.direction, sample.direction}, shining) *
                 highlight_share);
  }
}

/// Samples of a wide light seldom meet a narrow highlight, which would be speckled. So this also looks for
/// the light from the highlight. Returns the weight that is left for the highlight of `from_light`.
Float LocalLighting::add_highlight_sample(const LightRecord& light, const Point2& random,
                                          const LightSample& from_light, Mask active,
                                          LightTerms& terms) const {
  const LaneVec view = -packet_.rays.direction;
  const Directions at{surface_.normal, view,
                      normalized(sample_highlight(material_, surface_.normal, view, random, active))};
  LightSample found;
  const Mask aimed = find_soft_light(light, surface_.point, at.l, active & (dot(at.n, at.l) > 0.0F), found);
  const Mask lit = cast_shadow(found, at.l, aimed, found.color);
  if (any(lit)) {
    const Float density = max(highlight_density(material_, at, lit), tiny);
    terms.specular += only(lit, found.color * highlight(material_, at, lit) *
                                    (power_heuristic(density, found.density) * found.density / density));
  }
  const Float density = light.sun() != nullptr ? sun_density(*light.sun()) : from_light.density;
  return select(
      active,
      power_heuristic(density, highlight_density(material_, {at.n, view, from_light.direction}, active)),
      1.0F);
}

/// The corners are lit as if nothing were in the way; one shadow ray from the hit keeps shadows sharp.
void LocalLighting::add_gouraud_sample(const LightRecord& light, const Point2& random, Mask active,
                                       LightTerms& terms) const {
  const VertexData& vertices = surface_.vertices;
  // An orthographic camera sees every corner from the same side.
  const Mask parallel_view = equal(packet_.cone_spread, 0.0F);
  LightSample sample;
  Rgb irradiance[3], specular[3];
  for (int k = 0; k < 3; ++k) {
    sample_light(light, vertices.points[k], random, sample);
    irradiance[k] = sample.color * max(diffuse_cosine(vertices.normals[k], sample.direction), 0.0F);
    const Mask shining = active & (dot(vertices.normals[k], sample.direction) > 0.0F);
    const LaneVec to_viewer =
        select(parallel_view, -packet_.rays.direction, normalized(packet_.rays.origin - vertices.points[k]));
    specular[k] =
        only(shining, sample.color *
                          highlight(material_, {vertices.normals[k], to_viewer, sample.direction}, shining));
  }
  sample_light(light, surface_.point, random, sample);
  Rgb passed = one();
  const Mask lit =
      cast_shadow(sample, raised_to_horizon(sample.direction, surface_.facing, active), active, passed);
  const Rgb offered = max(interpolated(irradiance, hits_.detail), zero());
  terms.offered += only(active, offered);
  terms.arrived += only(lit, passed * offered);
  terms.diffuse += only(lit, passed * offered * material_.kd);
  terms.specular += only(lit, passed * max(interpolated(specular, hits_.detail), zero()));
}

LightTerms LocalLighting::all_terms_of(std::uint32_t index) const {
  const LightRecord& light = tables_.lights[index];
  if (light.sky() != nullptr) return sky_terms(index);
  LightTerms terms = LightTerms::dark();
  if (light.samples == 0) add_sample(light, {0.0F, 0.0F}, terms);
  for (int i = 0; i < light.samples; ++i)
    add_sample(light, sampler_.draw(Use::light, index, i, light.samples), terms);
  const Float share = 1.0F / static_cast<float>(std::max(light.samples, 1));
  terms = {terms.diffuse * share, terms.specular * share, terms.offered * share, terms.arrived * share};
  if (material_.uses(feature::literal))
    terms.specular =
        select(material_.with(feature::literal), without_speckles(terms.specular), terms.specular);
  if (material_.uses(feature::frosted)) terms.specular += frosted_term(index);
  return terms;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
