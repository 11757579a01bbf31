#include "shading/literal_models.hpp"

#include "materials/coat_table.hpp"
#include "shading/relief.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Reads one material, into the lanes that have it.
class LiteralReader {
 public:
  GLINT_INLINE LiteralReader(const TexturedHits& at, const MaterialRecord& record, MaterialTextures& textures,
                             MaterialLanes& m)
      : at_(at),
        record_(record),
        textures_(textures),
        m_(m),
        group_(textures.group()),
        cosine_(saturate(dot(at.surface.normal, m.view))),
        transmits_(record.features.has(feature::transmission)),
        within_(transmits_ && !record.features.has(feature::thin) ? at.surface.inside : no_lanes()) {}

  HWY_NOINLINE void read_single_bounce() {
    const auto& own = record_.get<part::SingleBounce>();
    Lobe<part::SingleBounce>& lobe = m_.lobes;
    const auto [along, across] = alphas(own.slope, own.slope_v);
    const Mask rough = max(along, across) >= least_slope;
    lobe.top.set(group_, facets(along, across));
    set(lobe.along, tangent());
    set(lobe.index, index());
    read_reflector(lobe);

    Rgb sharp = m_.km, spread = zero();
    const bool uber = own.base == FacetBase::uber, is_glass = transmits_ && !uber;
    set(m_.face, uber ? m_.km : m_.ks);
    if (uber) sharp = transmits_ ? zero() : m_.km * boundary_reflectance(cosine_, lobe.index);
    set(m_.blur, is_glass ? select(rough, sqrt(lobe.top.mean_slope()), 0.0F) : 0.0F);
    if (is_glass) {
      set_glass(lobe.top, lobe.along);
    } else {
      lobe.rough |= group_ & rough;
      const Rgb reflected = lobe.top_reflectance(cosine_);
      sharp += only(~rough, reflected);
      spread = only(rough, reflected);
    }
    set(m_.roughness, sqrt(lobe.top.mean_slope()));
    if (own.base == FacetBase::substrate) {
      const Float slant = 1.0F - 0.5F * cosine_;
      set(m_.kd, m_.kd * max(one() - m_.ks, zero()) * (1.0F - square(square(slant)) * slant));
    } else if (own.has_coat()) {
      read_coat(lobe, {along, across}, sharp, spread);
    }
    set(m_.km, sharp);
    finish(spread, !transmits_);
  }

  HWY_NOINLINE void read_principled() {
    const auto& own = record_.get<part::Principled>();
    Lobe<part::Principled>& lobe = m_.lobes;
    const bool thin = record_.features.has(feature::thin);
    const Rgb base = m_.kd;
    const Float brightness = luminance(base);
    const Rgb hue = select(brightness > 0.0F, base * (1.0F / max(brightness, tiny)), one());
    const Float metal = saturate(m_.metallic), clear = share_of(own.specular_transmission);
    const Float glass = (1.0F - metal) * clear, outside = select(within_, 0.0F, 1.0F);
    const Float matte = outside * (1.0F - metal) * (1.0F - clear);
    const Float shiny = thin ? glass : 1.0F - metal, tinted = shiny * share_of(own.specular_tint);

    const Float aspect = sqrt(1.0F - 0.9F * share_of(record_.get<part::Brushed>().roughness_anisotropy));
    const auto facets_at = [&](const Float& roughness) GLINT_LAMBDA {
      return FacetSet::ggx(square(roughness) / aspect, square(roughness) * aspect);
    };
    lobe.facets.set(group_, facets_at(m_.roughness));
    set(lobe.along, tangent());
    set(lobe.index, index());
    set(lobe.dielectric, select(within_, glass, shiny - tinted));
    set(lobe.head_on, (base * metal + hue * (tinted * square((m_.ior - 1.0F) / (m_.ior + 1.0F)))) * outside);
    set(lobe.edge_on, (metal + tinted) * outside);
    set(lobe.coat, share_of(record_.get<part::Clearcoat>().clearcoat) * outside);
    set(lobe.coat_slope, mix(0.1F, 0.001F, share_of(own.clearcoat_gloss)));
    const Float fibres =
        thin ? matte * (1.0F - share_of(record_.get<part::Translucency>().diffuse_transmission))
             : select(matte > 0.0F, 1.0F - metal, 0.0F);
    set(lobe.sheen, textures_.value_of(record_.get<part::Sheen>().sheen) *
                        mix(one(), hue, share_of(own.sheen_tint)) * fibres);
    set(lobe.roughness, m_.roughness);
    set(lobe.flatness, share_of(own.flatness));

    const Rgb spread = lobe.reflectance(cosine_);
    const Float of_coat = 0.05F * lobe.coat;
    set(lobe.coat_chance, min(of_coat / max(of_coat + mean(spread), tiny), 0.5F));
    set(m_.kd, base * matte);
    set(m_.km, zero());
    set(m_.kt, (thin ? base : Rgb{sqrt(base.x), sqrt(base.y), sqrt(base.z)}) * glass);
    set(m_.face, zero());
    set(m_.blur, transmits_ ? sqrt(lobe.facets.mean_slope()) : 0.0F);
    // Burley's fit for what two rough faces pass.
    if (transmits_)
      set_glass(thin ? facets_at((0.65F * m_.ior - 0.35F) * m_.roughness) : lobe.facets, lobe.along);
    finish(spread + Rgb::all(0.2F * of_coat) + lobe.sheen * 0.02F, true);
  }

 private:
  GLINT_INLINE void set(Float& into, const Float& value) const { into = select(group_, value, into); }
  GLINT_INLINE void set(LaneVec& into, const LaneVec& value) const { into = select(group_, value, into); }
  HWY_NOINLINE Float share_of(const Textured<float>& key) { return saturate(textures_.value_of(key)); }
  Float index() const { return select(within_, m_.ior, 1.0F / m_.ior); }

  LaneVec tangent() const {
    const Surface& surface = at_.surface;
    if (!record_.features.has(feature::coordinates)) return Frame::around(surface.normal).x;
    const Coordinates& at = surface.coordinates;
    return with_own_tangent(tangent_frame(at.u_gradient, at.v_gradient, surface.normal), at).x;
  }
  HWY_NOINLINE Point2 alphas(const Textured<float>& u, const std::optional<Textured<float>>& v) {
    const SlopeScale scale = record_.get<part::SingleBounce>().slope_scale;
    const Float along = alpha_of(textures_.value_of(u), scale);
    return {along, v ? alpha_of(textures_.value_of(*v), scale) : along};
  }
  FacetSet facets(const Float& along, const Float& across) const {
    const auto& own = record_.get<part::SingleBounce>();
    FacetSet result = FacetSet::ggx(along, across);
    if (own.distribution == FacetDistribution::beckmann) result.gaussian = group_;
    if (own.correlated_masking) result.correlated = group_;
    return result;
  }
  void set_glass(const FacetSet& own, const LaneVec& along) {
    m_.glass_facets.set(group_, own);
    set(m_.glass_tangent, along);
  }

  void read_reflector(Lobe<part::SingleBounce>& lobe) {
    const auto& own = record_.get<part::SingleBounce>();
    const auto& substance = record_.get<part::Substance>();
    const bool colored = own.facets == Reflector::colored && !substance.conducts();
    set(lobe.tint, colored ? one() : m_.ks);
    if (own.base == FacetBase::substrate) lobe.substrate |= group_;
    if (own.base == FacetBase::coated_metal) lobe.metal_below |= group_;
    if (own.facets == Reflector::mirror) lobe.mirroring |= group_;
    if (!colored && !substance.conducts()) return;
    lobe.conducting |= group_;
    const auto absorbing = [](Float head_on) GLINT_LAMBDA {
      const Float bounded = min(head_on, 0.9999F);
      return 2.0F * sqrt(bounded / (1.0F - bounded));
    };
    const Float scale = own.base == FacetBase::coated_metal ? lobe.index : 1.0F;
    set(lobe.eta, (colored ? one() : Rgb(substance.conductor.eta)) * scale);
    set(lobe.k, (colored ? Rgb{absorbing(m_.ks.x), absorbing(m_.ks.y), absorbing(m_.ks.z)}
                         : Rgb(substance.conductor.k)) *
                    scale);
  }

  /// Sets `kd` to the light that the base and the coat spread between them, and adds to the other two shares.
  HWY_NOINLINE void read_coat(Lobe<part::SingleBounce>& lobe, const Point2& top, Rgb& sharp, Rgb& spread) {
    using Row = CoatTable::Row;
    const auto& own = record_.get<part::SingleBounce>();
    const CoatTable& table = filled(*at_.tables.materials->coats[record_.coat]);
    const Float slope = lobe.top.mean_slope();
    const auto look_up = [&](auto member, const auto&... cosine) GLINT_LAMBDA {
      Float value = 0.0F;
      for (const int lane : EachLane(group_)) value.set(lane, table.at(member, slope[lane], cosine[lane]...));
      return value;
    };
    lobe.coated |= group_;
    for (const int lane : EachLane(group_)) lobe.coats[lane] = &table;
    const Float entering = lobe.entering(cosine_, group_);
    if (own.base != FacetBase::coated_metal) {
      const Float returned = look_up(&Row::returned);
      const auto after_all = [&](Float albedo) GLINT_LAMBDA {
        const Float again = min(own.base == FacetBase::plastic ? returned : albedo * returned, 0.9999F);
        const Float cut = own.coat_bounces > 0 ? pow(again, static_cast<float>(own.coat_bounces)) : 0.0F;
        return albedo * (1.0F - cut) / (1.0F - again);
      };
      set(m_.kd, Rgb{after_all(m_.kd.x), after_all(m_.kd.y), after_all(m_.kd.z)} *
                     (entering * look_up(&Row::mean_entering) * square(lobe.index)));
      return;
    }
    const auto [along, across] = alphas(own.base_slope, own.base_slope_v);
    const Point2 widened{seen_through(along, top.u, lobe.index), seen_through(across, top.v, lobe.index)};
    const Mask rough = max(widened.u, widened.v) >= least_slope;
    lobe.buried.set(group_, facets(widened.u, widened.v));
    lobe.rough_below |= group_ & rough;
    const Rgb metal = lobe.tinted_reflectance(lobe.bent({0.0F, 0.0F, cosine_}).z),
              once = metal * square(entering);
    const Float bounces = look_up(&Row::late_bounces, cosine_);
    const Rgb late = Rgb{pow(metal.x, bounces), pow(metal.y, bounces), pow(metal.z, bounces)} *
                     look_up(&Row::late, cosine_);
    set(m_.kd, only(rough, late));
    sharp += only(~rough, once + late);
    const Float chance = clamp(mean(once) / max(mean(once + spread), tiny), 0.1F, 0.9F);
    set(lobe.buried_chance, select(rough, select(lobe.rough, chance, 1.0F), 0.0F));
    spread += only(rough, once);
    set(m_.roughness, sqrt(max(slope, lobe.buried.mean_slope())));
  }

  /// `spread` is about what the highlight reflects. Whitted shows a part of it in a blurred mirror.
  void finish(const Rgb& spread, bool may_blur) {
    set(m_.ks, spread);
    Rgb ambient = m_.kd + spread;
    if (may_blur && record_.features.has(feature::mirror_metal)) {
      const Rgb mirrored = spread * square(saturate(1.0F - m_.roughness));
      set(m_.blur, max(m_.blur, select(max_component(mirrored) > 0.0F, min(m_.roughness, 1.0F), 0.0F)));
      set(m_.km, m_.km + mirrored);
      ambient = ambient - mirrored;
    }
    if (!record_.get<part::Ambient>().ka) set(m_.ka, ambient);
  }

  const TexturedHits& at_;
  const MaterialRecord& record_;
  MaterialTextures& textures_;
  MaterialLanes& m_;
  Mask group_;
  Float cosine_;
  bool transmits_;
  Mask within_;  ///< The view comes from inside a solid.
};

}  // namespace

void read_literal_models(const TexturedHits& at, MaterialLanes& m) {
  for_each_lobe(LiteralLobes(), m, [&](auto& lobe) GLINT_LAMBDA { lobe.clear(at.surface.normal); });
  m.face = zero();
  m.glass_facets = FacetSet::ggx(1.0F, 1.0F);
  m.glass_tangent = Frame::around(at.surface.normal).x;
  for_each_material(at, at.surface.active & m.with(feature::literal),
                    [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
                      LiteralReader reader(at, record, textures, m);
                      if (record.features.has(feature::lobe<part::Principled>))
                        return reader.read_principled();
                      reader.read_single_bounce();
                    });
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
