#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <typename... Parts>
struct EveryLobe : Lobe<Parts>... {};

template <typename Part>
GLINT_INLINE Lobe<Part>& lobe_of(Lobe<Part>& lobe) {
  return lobe;
}
template <typename Part>
GLINT_INLINE const Lobe<Part>& lobe_of(const Lobe<Part>& lobe) {
  return lobe;
}

/// The material of each lane. With layers, all terms but `ks` are already dimmed by them.
struct MaterialLanes : MaterialTerms {
  Features any_features;  ///< The union over the lanes.
  UInt features[Features::word_count], index, medium;
  Lobes::Apply<EveryLobe> lobes;  ///< Only those that it uses.
  /// Only with feature::layers: the share of light that they leave to the rest of the material, and how often
  /// a sample of the highlight follows each.
  Float below_layers, layer_chances[LayerLobes::size];
  /// Only with feature::derived_terms: the share of the surface that glTF's `transmission` makes glass.
  Float transmission;
  Rgb translucency;  ///< Only with feature::translucent: what `kd` is to light from the other side.
  /// Only with a highlight or a metal: where it lies, and the direction back along the ray.
  const Surface* surface;
  LaneVec view;
  /// After conserve_energy, with a highlight: a factor on the model's lobe, and the share that it then
  /// reflects.
  Rgb model_gain;
  Float model_albedo;
  /// Only with feature::literal: the colour of what its glass turns back, and the facets of that glass.
  Rgb face;
  FacetSet glass_facets;
  LaneVec glass_tangent;
  Float sigma;  ///< Only with feature::oren_nayar. In radians.
  /// Only with feature::shadowed_relief: the normal without the relief, and the square of its alpha.
  LaneVec smooth_normal;
  Float relief_slope;

  GLINT_INLINE bool uses(Features wanted) const { return any_features.has(wanted); }
  GLINT_INLINE Mask with(Features wanted) const {
    UInt shared = 0U;
    for_each_index<Features::word_count>([&](auto i) GLINT_LAMBDA {
      if (wanted.words[i] != 0) shared = shared | (features[i] & wanted.words[i]);
    });
    return ~equal(shared, 0U);
  }
  /// Gives lanes these features and no others.
  GLINT_INLINE void set_features(Mask where, Features own) {
    for_each_index<Features::word_count>(
        [&](auto i) GLINT_LAMBDA { features[i] = choose(where, own.words[i], features[i]); });
    any_features |= own;
  }

  GLINT_INLINE void add_features(Mask where, Features more) {
    for_each_index<Features::word_count>(
        [&](auto i) GLINT_LAMBDA { features[i] = features[i] | choose(where, more.words[i], 0U); });
    any_features |= more;
  }

  /// The sum of all terms but the highlight.
  GLINT_INLINE Rgb base_terms() const {
    return uses(feature::translucent) ? kd + km + kt + only(with(feature::translucent), translucency)
                                      : kd + km + kt;
  }
  /// Scales what lies under the model's facets. Glass does only if they have taken over its reflection.
  GLINT_INLINE void dim_base(Mask where, Float left) {
    kd = select(where, kd * left, kd);
    if (uses(feature::translucent)) translucency = select(where, translucency * left, translucency);
    if (uses(feature::covers_glass)) kt = select(where & with(feature::covers_glass), kt * left, kt);
  }
};

/// Calls visit(Lobe<Part>&) for each part in the list that the material uses, in order.
template <typename... Parts>
GLINT_INLINE void for_each_lobe(KindList<Parts...> /*list*/, auto& material, const auto& visit) {
  ((material.uses(feature::lobe<Parts>) ? visit(lobe_of<Parts>(material.lobes)) : void()), ...);
}

/// Gives each lane what value_of(lobe, lanes of its model) has for it, or `result` if it has no highlight.
template <typename Value>
GLINT_INLINE Value by_model(const MaterialLanes& m, Value result, const auto& value_of) {
  for_each_lobe(HighlightLobes(), m, [&]<typename Part>(const Lobe<Part>& lobe) GLINT_LAMBDA {
    const Mask own = m.with(feature::lobe<Part>);
    result = select(own, value_of(lobe, own), result);
  });
  return result;
}

/// Also applies bump and normal maps to the surface. `width` is that of the ray's cone at the hit. `random`
/// chooses within a mix; where it is 0, a hash of the hit does.
void describe_material(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                       Surface& surface, MaterialLanes& material, const Float& random = 0.0F);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
