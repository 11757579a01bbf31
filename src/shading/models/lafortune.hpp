#pragma once

#include "shading/models/model.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Lafortune et al., "Non-Linear Approximation of Reflectance Functions", 1997.
template <>
struct Highlight<ReflectionModel::lafortune> {
  struct CosineLobe {
    LaneVec axis;
    Float exponent;
  };

  /// Only the first lobe is sampled. The diffuse samples cover the others.
  static CosineLobe first_lobe(const HighlightQuery& q, const LaneVec& v) {
    CosineLobe result{{-v.x, -v.y, v.z}, q.material.exponent};
    for (Mask left = q.active; any(left);) {
      std::uint32_t index = 0;
      const Mask group = take_group(left, q.material.index, index);
      const std::vector<LafortuneLobe>& lobes = q.tables.materials.records[index].lobes;
      if (lobes.empty()) continue;
      const LaneVec axis = LaneVec(lobes[0].c) * v;
      result.axis = select(group & (dot(axis, axis) > tiny), normalized(axis), result.axis);
      result.exponent = select(group, lobes[0].exponent, result.exponent);
    }
    return result;
  }

  static Rgb evaluate(const HighlightQuery& q) {
    const LocalDirections at = q.local();
    Float total = 0.0F;
    for (Mask left = q.active; any(left);) {
      std::uint32_t index = 0;
      const Mask group = take_group(left, q.material.index, index);
      for (const LafortuneLobe& lobe : q.tables.materials.records[index].lobes)
        total += select(group, lobe.weight * pow(dot(LaneVec(lobe.c), at.v * at.l), lobe.exponent), 0.0F);
    }
    return q.material.ks * (total * pi_f * at.l.z);
  }
  static LaneVec sample(const HighlightQuery& q, const Point2& random) {
    const CosineLobe lobe = first_lobe(q, q.local().v);
    return Frame::around(lobe.axis).to_world(power_cosine_direction(random, lobe.exponent));
  }
  static Float density(const HighlightQuery& q) {
    const LocalDirections at = q.local();
    const CosineLobe lobe = first_lobe(q, at.v);
    return power_cosine_density(dot(lobe.axis, at.l), lobe.exponent);
  }
  static Float albedo_bound(const SceneTables& tables, const MaterialLanes& m, Mask left) {
    Float bound = tiny;
    while (any(left)) {
      std::uint32_t index = 0;
      const Mask group = take_group(left, m.index, index);
      for (const LafortuneLobe& lobe : tables.materials.records[index].lobes)
        bound += select(
            group,
            lobe.weight * pow(max_component(abs(lobe.c)), lobe.exponent) * (2 * pi_f / (lobe.exponent + 1)),
            0.0F);
    }
    return bound;
  }
  GLINT_INLINE static Float albedo(const MaterialLanes& m) { return mean(m.ks); }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
