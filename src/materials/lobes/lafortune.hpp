#pragma once

#include <span>

#include "materials/lobe.hpp"

namespace glint::part {

/// Lafortune et al., "Non-Linear Approximation of Reflectance Functions", 1997.
struct Lafortune {
  /// weight * (c.x l.x v.x + c.y l.y v.y + c.z l.z v.z)^exponent, in the tangent frame.
  struct Term {
    Vec3f c{-1, -1, 1};
    float exponent = 20, weight = 1;

    bool operator==(const Term&) const = default;
  };
  struct Terms {
    std::array<Term, 8> room;
    std::uint32_t size = 1;

    std::span<const Term> all() const { return {room.data(), size}; }
    bool operator==(const Terms&) const = default;
  } lobes;

  static constexpr LobeTraits traits{.name = "lafortune", .anisotropic = true};
  static void keys(const auto& add) {
    add(&Lafortune::lobes, {"lobes", "For lafortune: the terms of its sum"});
  }
  bool operator==(const Lafortune&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Lafortune> {
  using Term = part::Lafortune::Term;
  struct Peak {
    LaneVec axis;
    Float exponent;
  };

  LaneGroups<part::Lafortune::Terms> sums;

  GLINT_INLINE void clear(const LaneVec& /*normal*/) { sums.clear(); }
  GLINT_INLINE void read(const part::Lafortune& own, auto& hits, LayerLight& /*light*/) {
    sums.add(hits.group(), own.lobes);
  }

  /// Only the first term is sampled. The diffuse samples cover the others.
  Peak peak(const LobeQuery& q, const LaneVec& v) const {
    LaneVec axis{-v.x, -v.y, v.z};
    Float exponent = q.material.exponent;
    for (const auto& [group, terms] : sums) {
      if (terms->size == 0) continue;
      const LaneVec scaled = LaneVec(terms->room[0].c) * v;
      axis = select(mask_of(group) & (dot(scaled, scaled) > tiny), normalized(scaled), axis);
      exponent = select(mask_of(group), terms->room[0].exponent, exponent);
    }
    return {axis, exponent};
  }
  GLINT_INLINE Float sum_from(Float total, const auto& value_of) const {
    for (const auto& [group, terms] : sums) {
      for (const Term& term : terms->all()) total += select(mask_of(group), value_of(term), 0.0F);
    }
    return total;
  }

  Rgb evaluate(const LobeQuery& q) const {
    const LocalDirections at = q.within(q.tangent_frame());
    const Float total = sum_from(0.0F, [&](const Term& term) GLINT_LAMBDA {
      return term.weight * pow(dot(LaneVec(term.c), at.v * at.l), term.exponent);
    });
    return q.material.ks * (total * pi_f * at.l.z);
  }
  LaneVec sample(const LobeQuery& q, const Point2& random) const {
    const Frame frame = q.tangent_frame();
    const auto [axis, exponent] = peak(q, q.within(frame).v);
    return frame.to_world(Frame::around(axis).to_world(power_cosine_direction(random, exponent)));
  }
  Float density(const LobeQuery& q) const {
    const LocalDirections at = q.within(q.tangent_frame());
    const auto [axis, exponent] = peak(q, at.v);
    return power_cosine_density(dot(axis, at.l), exponent);
  }
  Float albedo_bound(const MaterialTerms& /*m*/) const {
    return sum_from(tiny, [](const Term& term) GLINT_LAMBDA {
      return term.weight * pow(max_component(abs(term.c)), term.exponent) * (2 * pi_f / (term.exponent + 1));
    });
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
