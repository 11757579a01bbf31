#pragma once

#include "materials/lobes/beckmann.hpp"
#include "materials/lobes/blinn_phong.hpp"
#include "materials/lobes/brushed.hpp"
#include "materials/lobes/clearcoat.hpp"
#include "materials/lobes/ggx.hpp"
#include "materials/lobes/hair.hpp"
#include "materials/lobes/lafortune.hpp"
#include "materials/lobes/lambert.hpp"
#include "materials/lobes/phong.hpp"
#include "materials/lobes/principled.hpp"
#include "materials/lobes/sheen.hpp"
#include "materials/lobes/single_bounce.hpp"
#include "materials/lobes/ward.hpp"

namespace glint {

/// Every material has the diffuse lobe, `lambert`. Any other `model` adds its highlight.
enum class ReflectionModel {
  lambert,
  blinn_phong,
  phong,
  ggx,
  beckmann,
  ward,
  lafortune,
  hair,
  microfacet,
  principled
};
using LiteralLobes = KindList<part::SingleBounce, part::Principled>;
using NamedHighlights = decltype(KindList<part::BlinnPhong, part::Phong, part::Ggx, part::Beckmann,
                                          part::Ward, part::Lafortune, part::Hair>() +
                                 LiteralLobes());
using ModelLobes = decltype(KindList<part::Lambert>() + NamedHighlights());
using HighlightLobes = decltype(NamedHighlights() + KindList<part::Brushed>());

/// From the top down, as glTF stacks them. Each takes its share of the light for the direction of view, and
/// leaves the rest to what lies below, so together they make none.
using LayerLobes = KindList<part::Clearcoat, part::Sheen>;

using Lobes = decltype(KindList<part::Lambert>() + HighlightLobes() + LayerLobes());

inline constexpr auto reflection_models = []<typename... Parts>(KindList<Parts...>) {
  return std::array{Parts::traits...};
}(ModelLobes());

constexpr const LobeTraits& traits_of(ReflectionModel model) {
  return reflection_models[static_cast<std::size_t>(model)];
}

/// As for ValueType::choices.
inline std::vector<std::string_view> reflection_model_choices() {
  std::vector<std::string_view> names;
  ModelLobes::for_each([&](const auto& lobe) { names.push_back(lobe.traits.name); });
  return names;
}

}  // namespace glint
