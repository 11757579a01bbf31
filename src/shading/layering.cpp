#include "shading/layering.hpp"

#include "shading/sampler.hpp"
#include "shading/specular.hpp"

// A lobe's albedo is integrated from its own sample(), evaluate() and density(), so it holds for any lobe.
// That is done once, for a table, unless the albedo depends on more than the view's slant and one key.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// The share of light that a highlight reflects in one bounce, with ks = 1 and with ks = 0. It is linear in
/// ks.
struct LobeAlbedo {
  Float white, black;
};

/// Gives `white` in red and `black` in green.
GLINT_INLINE void make_test_terms(Float roughness, Float exponent, const LaneVec& tangent, MaterialTerms& m) {
  m.ks = {1.0F, 0.0F, 0.0F};
  m.roughness = roughness;
  m.exponent = exponent;
  m.tangent = tangent;
  m.facets.special = no_lanes();
  m.conserves_energy = true;
}

/// By a Fibonacci lattice of `samples` points, moved by `shift`. With `film`, sets `filmed` to the albedo of
/// its dielectric.
template <typename Part>
HWY_NOINLINE LobeAlbedo integrated_albedo(const Lobe<Part>& lobe, const LobeQuery& from, int samples,
                                          const Point2& shift, const Facets* film, Rgb& filmed) {
  // Lafortune's samples follow only one of its terms.
  constexpr bool needs_diffuse = std::is_same_v<Part, part::Lafortune>;
  constexpr float golden_section = 0.618034F;
  const LaneVec &n = from.at.n, &v = from.at.v;
  Rgb total = zero();
  filmed = zero();
  for (int i = 0; i < samples; ++i) {
    const auto place = static_cast<float>(i);
    const Point2 random{clamp((shift.u + place) / static_cast<float>(samples), 0x1p-24F, 1 - 0x1p-24F),
                        fraction(shift.v + place * golden_section)};
    const LaneVec l = normalized(needs_diffuse && i % 2 == 1 ? Lobe<part::Lambert>::sample(from, random)
                                                             : lobe.sample(from, random));
    const Directions at{n, v, l};
    const LobeQuery to{from.material, at, from.active};
    Float density = lobe.density(to);
    if (needs_diffuse) density = 0.5F * (density + Lobe<part::Lambert>::density(to));
    const Rgb weight =
        only((dot(n, l) > 1e-6F) & (density > tiny),
             lobe.evaluate(to) * (1.0F / (max(density, tiny) * pi_f * static_cast<float>(samples))));
    total += weight;
    if (film != nullptr) filmed += dielectric_reflectance(*film, dot(v, normalized(v + l))) * weight.x;
  }
  return {total.x, total.y};
}

/// By the root of the view's cosine, and by the roughness or its like for an exponent.
template <typename Part>
class AlbedoTable {
 public:
  HWY_NOINLINE static LobeAlbedo look_up(const Float& cosine, const Float& roughness, const Float& exponent,
                                         Mask active) {
    static const AlbedoTable table;
    const auto place = [](Float share) GLINT_LAMBDA {
      return select(share > 0.0F, min(share, 0.99999F), 0.0F) * static_cast<float>(side - 1);
    };
    const Float x = place(sqrt(max(cosine, 0.0F)));
    const Float y = place(Part::traits.peaked ? roughness : sqrt(sqrt(2.0F / (exponent + 2.0F))));
    const UInt corner = to_integer(floor(y) * static_cast<float>(side) + floor(x));
    const Float right = fraction(x), up = fraction(y);
    LobeAlbedo albedo{1.0F, 0.0F};
    for (const int lane : EachLane(active)) {
      albedo.white.set(lane, between(&table.white_[corner[lane]], right[lane], up[lane]));
      albedo.black.set(lane, between(&table.black_[corner[lane]], right[lane], up[lane]));
    }
    albedo.white *= unit_for(exponent);
    return albedo;
  }

 private:
  static constexpr int side = 32, samples = 512;

  /// A power of a cosine reflects the less, the narrower it is. Without that factor its albedo varies gently.
  GLINT_INLINE static Float unit_for(Float exponent) {
    return Part::traits.peaked ? 1.0F : 8.0F / (exponent + 8.0F);
  }
  GLINT_INLINE static float between(const float* corner, float right, float up) {
    const float below = corner[0] + (corner[1] - corner[0]) * right;
    return below + (corner[side] + (corner[side + 1] - corner[side]) * right - below) * up;
  }

  HWY_NOINLINE AlbedoTable() {
    for (int start = 0; start < side * side; start += lanes) {
      const Float index = to_float(UInt::counting_from(start)), row = floor(index * (1.0F / side));
      const Float cosine =
          clamp(square((index - row * static_cast<float>(side)) / (side - 1.0F)), 1e-4F, 1.0F);
      const Float roughness = row / (side - 1.0F);
      const Float exponent = max(2.0F / square(square(max(roughness, 0.1F))) - 2.0F, 0.01F);
      const LaneVec n{0.0F, 0.0F, 1.0F}, v{sqrt(1.0F - square(cosine)), 0.0F, cosine};
      MaterialTerms terms;
      make_test_terms(roughness, exponent, zero(), terms);
      Rgb unused;
      const LobeAlbedo albedo = integrated_albedo(Lobe<Part>(), {terms, {n, v, n}, ~no_lanes()}, samples,
                                                  {0.5F, 0.0F}, nullptr, unused);
      (albedo.white / unit_for(exponent)).store(&white_[start]);
      albedo.black.store(&black_[start]);
    }
  }

  alignas(64) float white_[side * side];
  alignas(64) float black_[side * side];
};

/// Of the model's highlight, and of its dielectric alone.
struct HighlightAlbedo : LobeAlbedo {
  Rgb filmed;  ///< Only where there is a film.
};

GLINT_INLINE Mask filmed_dielectrics(const Facets& facets) {
  return facets.filmed & (facets.metallic < 1.0F);
}

/// Without a table. The lattice is moved at random for each hit, so its error averages out.
template <typename Part>
HWY_NOINLINE void integrate_at_hits(const Lobe<Part>& lobe, const MaterialLanes& m, Mask own,
                                    HighlightAlbedo& albedo) {
  // A film's colour alone varies little among the facets.
  constexpr int samples = Part::traits.anisotropic ? 32 : 4;
  const LaneVec &point = m.surface->point, &n = m.surface->normal;
  UInt seed = 0U;
  for (const Float* value : {&point.x, &point.y, &point.z, &m.view.x})
    seed = hash(seed + as_bits(*value + 0.0F));
  const Point2 shift{to_float(seed >> 16) * 0x1p-16F, to_float(seed & 0xFFFFU) * 0x1p-16F};
  MaterialTerms terms;
  make_test_terms(m.roughness, m.exponent, m.uses(feature::anisotropic) ? m.tangent : zero(), terms);
  Rgb filmed;
  const LobeAlbedo found =
      integrated_albedo(lobe, {terms, {n, m.view, n}, own}, samples, shift,
                        any(own & filmed_dielectrics(m.facets)) ? &m.facets : nullptr, filmed);
  albedo.filmed = select(own, filmed, albedo.filmed);
  if (!Part::traits.anisotropic) return;
  albedo.white = select(own, found.white, albedo.white);
  albedo.black = select(own, found.black, albedo.black);
}

GLINT_INLINE void find_highlight_albedo(const MaterialLanes& m, HighlightAlbedo& albedo) {
  albedo.white = albedo.black = 0.0F;
  albedo.filmed = zero();
  for_each_lobe(HighlightLobes(), m, [&]<typename Part>(const Lobe<Part>& lobe) GLINT_LAMBDA {
    const Mask own = except(m.surface->active & m.with(feature::lobe<Part>), m.surface->fibres());
    if (none(own)) return;
    if constexpr (Part::traits.literal) {
      return;
    } else if constexpr (Part::traits.anisotropic) {
      integrate_at_hits(lobe, m, own, albedo);
    } else {
      const LobeAlbedo found =
          AlbedoTable<Part>::look_up(dot(m.surface->normal, m.view), m.roughness, m.exponent, own);
      albedo.white = select(own, found.white, albedo.white);
      albedo.black = select(own, found.black, albedo.black);
      if constexpr (Part::traits.has_fresnel) {
        if (any(own & filmed_dielectrics(m.facets))) integrate_at_hits(lobe, m, own, albedo);
      }
    }
  });
}

GLINT_INLINE Rgb quotients(const Rgb& a, const Rgb& b) {
  return {a.x / max(b.x, tiny), a.y / max(b.y, tiny), a.z / max(b.z, tiny)};
}

/// The light that facets hide meets further facets, which again reflect `head_on` of it and hide `hidden`: a
/// geometric series. It leaves in the shape of the first bounce (Turquin, "Practical multiple scattering
/// compensation for microfacet models", 2019).
GLINT_INLINE Rgb after_all_bounces(const Rgb& first_bounce, const Rgb& head_on, Float hidden) {
  return quotients(first_bounce, one() - head_on * hidden);
}

HWY_NOINLINE void layer_model(MaterialLanes& m, const Float& room) {
  const Mask glossy = except(m.with(feature::models.without(feature::literal)), m.surface->fibres()),
             peaked = m.with(feature::peaked_models);
  Facets& facets = m.facets;
  const Float bound =
      by_model(m, Float(1.0F), [&]<typename Part>(const Lobe<Part>& lobe, Mask /*own*/) GLINT_LAMBDA {
        if constexpr (Part::traits.literal) {
          return Float(1.0F);
        } else {
          return lobe.albedo_bound(m);
        }
      });
  const Rgb most = Rgb::all(1.0F / bound);
  facets.dielectric = min(facets.dielectric, most);

  HighlightAlbedo albedo;
  find_highlight_albedo(m, albedo);
  const Float hidden = select(peaked, clamp(1.0F - albedo.white, 0.0F, 0.9999F), 0.0F);
  const Float tinted = albedo.white - albedo.black;
  Rgb once =
      facets.dielectric * tinted + Rgb::all(albedo.black * (any(facets.special) ? facets.grazing : 1.0F));
  once = select(filmed_dielectrics(facets), albedo.filmed, once);
  const Rgb of_dielectric = after_all_bounces(once, facets.dielectric, hidden);
  Rgb whole = of_dielectric * facets.cover;
  if (m.uses(feature::metal | feature::metal_by_ks)) {
    // A metal reflects its colour, however little Phong's lobe holds. Lafortune's weights are measured ones.
    const Mask measured = m.with(feature::lobe<part::Lafortune>);
    facets.metal = min(facets.metal, select(measured, most, one()));
    const Rgb metal_once = facets.metal * tinted + Rgb::all(albedo.black);
    const Rgb of_metal =
        select(peaked | measured, after_all_bounces(metal_once, facets.metal, hidden), facets.metal);
    once = mix(once, metal_once, facets.metallic);
    whole = mix(whole, of_metal, facets.metallic);
  }
  m.ks = select(glossy, mix(facets.dielectric, facets.metal, facets.metallic), m.ks);

  // By the largest channel, as in glTF, so that a tinted highlight leaves no opposite tint below.
  m.dim_base(glossy, saturate(1.0F - max_component(of_dielectric)));
  const Rgb spare = max(one() - (m.base_terms() + (glass_face(m) - m.kt)) * (1.0F / room), zero()),
            margin = Rgb::all(1e-6F);
  const Rgb fits = quotients(spare + margin, whole);
  whole = whole * min(min(fits.x, fits.y), min(fits.z, 1.0F));
  m.model_gain = only(glossy, quotients(whole, once));
  m.model_albedo = select(glossy & (max_component(spare) > 0.0F), mean(whole), 0.0F);
}

/// A fibre's lobe is all that it has. Its diffuse one is only Whitted's stand-in for the light of other
/// fibres.
HWY_NOINLINE void leave_to_fibres(Mask fibres, MaterialLanes& m) {
  const LaneVec& n = m.surface->normal;
  m.kd = only(~fibres, m.kd);
  m.model_gain = select(fibres, one(), m.model_gain);
  m.model_albedo =
      select(fibres, lobe_of<part::Hair>(m.lobes).fibres.albedo({m, {n, m.view, n}, fibres}), m.model_albedo);
}

}  // namespace

void layer_highlight(MaterialLanes& m, Float room) {
  m.model_gain = zero();
  m.model_albedo = 0.0F;
  if (m.uses(feature::models.without(feature::literal))) layer_model(m, room);
  if (m.uses(feature::literal)) {
    m.model_gain = select(m.with(feature::literal), one(), m.model_gain);
    m.model_albedo = select(m.with(feature::literal), mean(m.ks), m.model_albedo);
  }
  if (m.uses(feature::hair) && any(m.surface->fibres())) leave_to_fibres(m.surface->fibres(), m);
  if (!m.uses(feature::lobe<part::Clearcoat>)) return;
  Lobe<part::Clearcoat>& coat = m.lobes;
  const Mask coated = m.surface->active & m.with(feature::lobe<part::Clearcoat>);
  coat.gain =
      1.0F / AlbedoTable<part::Ggx>::look_up(dot(coat.normal, m.view), coat.roughness, 0.0F, coated).white;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
