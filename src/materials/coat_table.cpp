#include "materials/coat_table.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Follows rays through a coat, one cosine a lane.
class CoatWalk {
 public:
  CoatWalk(const CoatTable::Recipe& recipe, float alpha)
      : recipe_(recipe),
        top_(facets_of(recipe.slope ? alpha_of(*recipe.slope, recipe.scale) : Float(alpha))),
        base_(facets_of(alpha_of(recipe.base_slope, recipe.scale))) {}

  void fill(CoatTable::Row& row) const {
    constexpr int cosines = CoatTable::cosines;
    // Mitsuba's rough plastic takes the plain mean over the nodes, by which it is about 2% darker.
    const bool by_nodes = recipe_.base < FacetBase::coated && recipe_.slope != 0.0F;
    alignas(64) CoatTable::Row::List returned, first;
    for (int start = 0; start < cosines; start += lanes) {
      const Float node = to_float(UInt::counting_from(start)), cosine = node / (cosines - 1.0F);
      Float entering = 0.0F, back = 0.0F;
      Leaving left{0.0F, 0.0F, 0.0F};
      for (int i = 0; i < samples; ++i) {
        const FacetExits in = top_.exits(at_cosine(cosine), 1 / recipe_.ior, no_lanes(), point(i, 0));
        const Float arrived =
            (1.0F - boundary_reflectance(in.cosine, 1 / recipe_.ior)) * in.free_on * unabsorbed(in.on);
        entering += arrived;
        if (recipe_.base == FacetBase::coated_metal) walk(-in.on, arrived, i, left);

        const LaneVec up = at_cosine(by_nodes ? cosine : (node + point(i, 1).v) * (1.0F / cosines));
        const FacetExits out = top_.exits(up, recipe_.ior, no_lanes(), point(i, 0));
        back += up.z * unabsorbed(up) * boundary_reflectance(out.cosine, recipe_.ior) * out.free_back *
                unabsorbed(out.back);
      }
      (entering * (1.0F / samples)).store(&row.entering[start]);
      (left.first * (1.0F / samples)).store(&first[start]);
      (left.late * (1.0F / samples)).store(&row.late[start]);
      max(left.bounces / max(left.late, tiny), 2.0F).store(&row.late_bounces[start]);
      back.store(&returned[start]);
    }
    row.passing = row.entering;
    if (recipe_.base == FacetBase::coated_metal && top_.along[0] > least_slope) fit(first, row.passing);
    row.mean_entering = row.returned = 0;
    for (int i = 0; i < cosines; ++i) {
      const float weight = static_cast<float>(i == cosines - 1 ? i : 2 * i) / ((cosines - 1) * (cosines - 1));
      row.mean_entering += row.entering[i] * weight;
      row.returned += returned[i] * (2.0F / (cosines * samples));
    }
  }

 private:
  static constexpr int samples = 256, most_bounces = 12;

  /// Sums of the light that leaves after one bounce off a metal, and after more; and of that times their
  /// number.
  struct Leaving {
    Float first, late, bounces;
  };

  FacetSet facets_of(const Float& alpha) const {
    FacetSet facets = FacetSet::ggx(alpha, alpha);
    if (recipe_.distribution == FacetDistribution::beckmann) facets.gaussian = ~no_lanes();
    if (recipe_.correlated) facets.correlated = ~no_lanes();
    return facets;
  }
  static LaneVec at_cosine(const Float& cosine) {
    return {sqrt(max(1.0F - square(cosine), 0.0F)), 0.0F, max(cosine, 1e-4F)};
  }
  /// A lattice for the first step. Later ones multiply the index by irrational numbers of their own.
  static Point2 point(int index, int step) {
    const auto share = [&](double stride) {
      const double place = (index + 0.5) * stride;
      return std::clamp(static_cast<float>(place - std::floor(place)), 1e-6F, 0.999999F);
    };
    if (step == 0) return {share(1.0 / samples), share(std::numbers::phi)};
    return {share(std::sqrt(8.0 * step + 2.3)), share(std::sqrt(8.0 * step + 6.1))};
  }
  Float unabsorbed(const LaneVec& w) const { return exp(-recipe_.thickness / max(abs(w.z), 1e-4F)); }

  /// From the first hit on the metal, which sees the ray come from `view`.
  HWY_NOINLINE void walk(LaneVec view, Float weight, int index, Leaving& sums) const {
    const int last = recipe_.bounces > 0 ? std::min(recipe_.bounces, most_bounces) : most_bounces;
    for (int bounce = 1; bounce <= last; ++bounce) {
      view.z = max(view.z, 1e-4F);
      const FacetExits up = base_.exits(view, 1.0F, no_lanes(), point(index, 2 * bounce));
      weight *= up.free_back * unabsorbed(up.back);
      const FacetExits out = top_.exits({up.back.x, up.back.y, max(up.back.z, 1e-4F)}, recipe_.ior,
                                        no_lanes(), point(index, 2 * bounce + 1));
      const Float turned_back = boundary_reflectance(out.cosine, recipe_.ior);
      const Float left = weight * (1.0F - turned_back) * out.free_on;
      (bounce == 1 ? sums.first : sums.late) += left;
      if (bounce > 1) sums.bounces += left * static_cast<float>(bounce);
      weight *= turned_back * out.free_back * unabsorbed(out.back);
      view = out.back;
    }
  }

  /// By Sinkhorn's iteration, since a reciprocal lobe has the same factor for both directions.
  HWY_NOINLINE void fit(const CoatTable::Row::List& wanted, CoatTable::Row::List& passing) const {
    constexpr int cosines = CoatTable::cosines, rounds = 4;
    const FacetSet metal = facets_of(seen_through(base_.along, top_.along, 1 / recipe_.ior));
    for (int round = 0; round < rounds; ++round) {
      const CoatTable::Row::List before = passing;
      for (int start = 0; start < cosines; start += lanes) {
        const Float cosine = to_float(UInt::counting_from(start)) / (cosines - 1.0F);
        const LaneVec view = at_cosine(sqrt(max(square_cosine_out(cosine, 1 / recipe_.ior), 0.0F)));
        Float total = 0.0F;
        for (int i = 0; i < samples; ++i) {
          const FacetExits up = metal.exits(view, 1.0F, no_lanes(), point(i, 0));
          const Float outside = sqrt(max(square_cosine_out(up.back.z, recipe_.ior), 0.0F));
          Float share = 0.0F;
          for (const int lane : EachLane(outside > 0.0F))
            share.set(lane,
                      CoatTable::between(outside[lane], cosines, [&](int node) { return before[node]; }));
          total += share * up.free_back;
        }
        for (int lane = 0; lane < lanes; ++lane) {
          const int node = start + lane;
          passing[node] = std::sqrt(before[node] * wanted[node] / std::max(total[lane] / samples, 1e-3F));
        }
      }
    }
  }

  const CoatTable::Recipe& recipe_;
  FacetSet top_, base_;
};

void fill_coat_row(const CoatTable::Recipe& recipe, float alpha, CoatTable::Row& row) {
  CoatWalk(recipe, alpha).fill(row);
}

}  // namespace

const CoatTable& filled(const CoatTable& table) {
  table.make(fill_coat_row);
  return table;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
