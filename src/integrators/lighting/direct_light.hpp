#pragma once

#include "integrators/rays/interaction.hpp"
#include "shading/reflection.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// One light's part of the local colour.
struct LightTerms {
  Rgb diffuse, specular;
  /// The irradiance without and with shadows. Only for observers.
  Rgb offered, arrived;

  GLINT_INLINE static LightTerms dark() { return {zero(), zero(), zero(), zero()}; }
};

/// Whitted's local terms at the hits of a packet.
class LocalLighting {
 public:
  /// `sampler` is read only for soft lights and ambient occlusion.
  GLINT_INLINE LocalLighting(const SceneTables& tables, const RayPacket& packet, const Interaction& at,
                             const Sampler& sampler, RayCounts& counts, Passage passage = Passage::straight)
      : tables_(tables),
        packet_(packet),
        surface_(at.surface),
        material_(at.material),
        boundary_(at.boundary),
        hits_(at.hits),
        sampler_(sampler),
        counts_(counts),
        passage_(passage),
        active_(except(at.hit, at.boundary.hidden)),
        lifted_far_(at.lifted_far) {}

  GLINT_INLINE Rgb ambient() const {
    const Rgb open = material_.ka * Rgb(tables_.ambient);
    return tables_.ambient_occlusion ? open * openness() : open;
  }

  /// Returns false, and may leave `terms` as they are, if the light adds nothing to any lane. `shortlist` is
  /// from Bundle.
  GLINT_INLINE bool terms_of(std::uint32_t index, LightTerms& terms,
                             const Shortlist* shortlist = nullptr) const {
    const LightRecord& light = tables_.lights[index];
    if (light.samples > 0 ||
        material_.uses(feature::wrap | feature::frosted | feature::shaped_diffuse | feature::hair) ||
        (surface_.has_vertex_data && any(surface_.vertices.gouraud))) {
      terms = all_terms_of(index);
      return true;
    }
    // The same arithmetic as all_terms_of, for the common case.
    LightSample sample;
    sample_light(light, surface_.point, {0.0F, 0.0F}, sample);
    const Float cosine = dot(surface_.normal, sample.direction);
    const Mask lit =
        cast_shadow(sample, sample.direction, active_ & (cosine > 0.0F), sample.color, shortlist);
    if (none(lit)) return false;
    terms.diffuse = only(lit, sample.color * cosine * material_.kd);
    terms.specular = zero();
    if (material_.uses(feature::highlight)) {
      terms.specular = only(
          lit, sample.color *
                   highlight(material_, {surface_.normal, -packet_.rays.direction, sample.direction}, lit));
    }
    return true;
  }

  /// Fills every member of the result.
  LightTerms all_terms_of(std::uint32_t index) const;

 private:
  /// Multiplies `color` by what gets through, and returns the lanes where anything may.
  GLINT_INLINE Mask cast_shadow(const LightSample& sample, const LaneVec& direction, Mask facing, Rgb& color,
                                const Shortlist* shortlist = nullptr) const {
    facing &= max_component(color) > 0.0F;
    if (none(facing)) return facing;
    counts_.shadow += count(facing);
    if (shortlist != nullptr && shortlist->blocked) return no_lanes();
    if (shortlist != nullptr && shortlist->size == 0 && only_tree_shades(tables_) &&
        none(facing & lifted_far_))
      return facing;
    return cast_shadow_rays(tables_, surface_, lifted_far_,
                            shadow_rays(surface_, surface_.point, direction, sample.distance), facing,
                            {packet_.media, passage_, shortlist}, color);
  }

  Rgb openness() const;
  LightTerms sky_terms(std::uint32_t index) const;
  /// What rough mirrors and glass show of a light, from either side.
  Rgb frosted_term(std::uint32_t index) const;
  /// A ray that blur has turned meets a narrow highlight by chance, which would leave white speckles.
  Rgb without_speckles(const Rgb& shine) const;
  Float diffuse_cosine(const LaneVec& normal, const LaneVec& to_light) const;
  void add_sample(const LightRecord& light, const Point2& random, LightTerms& terms) const;
  Float add_highlight_sample(const LightRecord& light, const Point2& random, const LightSample& from_light,
                             Mask active, LightTerms& terms) const;
  void add_gouraud_sample(const LightRecord& light, const Point2& random, Mask active,
                          LightTerms& terms) const;

  const SceneTables& tables_;
  const RayPacket& packet_;
  const Surface& surface_;
  const MaterialLanes& material_;
  const Boundary& boundary_;
  const Hits& hits_;
  const Sampler& sampler_;
  RayCounts& counts_;
  Passage passage_;
  Mask active_, lifted_far_;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
