#pragma once

#include "integrators/guiding/learnt_light.hpp"
#include "integrators/rays/interaction.hpp"
#include "shading/reflection.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A material as a path sees it: a spread part (diffuse and highlight), a mirror part and a transmitted one.
/// One is followed, at random, by its share of the light.
class Scattering {
 public:
  /// Where a path goes next.
  struct Bounce {
    LaneVec direction;
    Rgb weight;     ///< Zero if it ends.
    Float density;  ///< By solid angle, for the spread part.
    Mask spread, passing;
  };

  /// The material must have been through conserve_energy.
  GLINT_INLINE Scattering(const Interaction& at, const LaneVec& direction, const Sampler& sampler)
      : at_(at), view_(-direction) {
    const MaterialLanes& m = at.material;
    specular_ = {zero(), zero(), direction, direction};
    if (m.uses(feature::mirror | feature::transmission))
      split_specular(at.surface, m, at.boundary, direction, sampler, specular_);
    const Float diffuse = DiffuseLobe::albedo(m);
    const Float glossy = m.uses(feature::highlight) ? highlight_albedo(m) : 0.0F;
    glossy_ = glossy;
    survival_ = 1.0F;
    // Some diffuse samples always remain, for what the highlight's samples miss.
    gloss_chance_ = select(glossy > 0.0F, clamp(glossy / (glossy + diffuse), 0.1F, 0.9F), 0.0F);
    gloss_chance_ = select(at.surface.fibres(), 1.0F, gloss_chance_);
    const Float total =
        max(diffuse + glossy + mean(specular_.reflected_share) + mean(specular_.refracted_share), tiny);
    spread_chance_ = (diffuse + glossy) / total;
    mirror_chance_ = mean(specular_.reflected_share) / total;
    passing_chance_ = mean(specular_.refracted_share) / total;
  }

  GLINT_INLINE Mask has_spread() const { return at_.hit & (spread_chance_ > 0.0F); }

  /// About how much the spread part reflects, and whether that is mostly diffuse.
  GLINT_INLINE Rgb albedo() const { return at_.material.kd + Rgb::all(glossy_); }
  GLINT_INLINE Mask is_matte() const { return spread_chance_ * (1.0F - gloss_chance_) > 0.2F; }

  /// Lets some diffuse bounces go where light is known to come from.
  GLINT_INLINE void follow(const LightField& field, const LearntRegions& regions) {
    field_ = &field;
    regions_ = &regions;
  }

  /// Says with about what chance a spread bounce will outlive the roulette.
  GLINT_INLINE void expect_survival(Float chance) { survival_ = chance; }
  /// How densely the bounces that go on sample a direction of this density(). Shadow rays are weighed against
  /// that, so they take over the light of bounces that are few and heavy.
  GLINT_INLINE Float surviving(Float density) const { return density * survival_; }
  GLINT_INLINE Float surviving_density(const LaneVec& l, Mask active) const {
    return surviving(density(l, active));
  }

  /// pi f of the diffuse term.
  GLINT_INLINE Rgb matte(const LaneVec& l, Mask active) const {
    return diffuse_color(at_.material, {at_.surface.normal, view_, l}, active);
  }

  /// pi f (n.l) of the highlight, for `l` above the surface.
  GLINT_INLINE Rgb gloss(const LaneVec& l, Mask active) const {
    return at_.material.uses(feature::highlight)
               ? highlight(at_.material, {at_.surface.normal, view_, l}, active)
               : zero();
  }

  /// The density with which sample() goes to `l` by the spread part.
  GLINT_INLINE Float density(const LaneVec& l, Mask active) const {
    const Directions at{at_.surface.normal, view_, l};
    Float mixed = DiffuseLobe::density({at_.material, at, active});
    if (field_ != nullptr) {
      mixed =
          mix(mixed,
              learnt_density(field_->bounces, regions_->index, l, active & (regions_->bounce_share > 0.0F)),
              regions_->bounce_share);
      if (!field_->hot_spots.empty())
        mixed = mixed * (1.0F - regions_->all_spots) +
                hot_density(field_->hot_spots, *regions_, at_.surface.point, l);
    }
    mixed *= 1.0F - gloss_chance_;
    if (at_.material.uses(feature::highlight))
      mixed += gloss_chance_ * highlight_density(at_.material, at, active);
    return spread_chance_ * mixed;
  }

  GLINT_INLINE Bounce sample(const Sampler& sampler) const {
    // Each way to go takes a stretch of one coordinate, so that its own points are well spread.
    Point2 random = sampler.draw(Use::bounce);
    const Float choice = random.v;
    const LaneVec& n = at_.surface.normal;
    Bounce bounce;
    bounce.spread = at_.hit & (choice < spread_chance_);
    bounce.passing =
        except(choice >= spread_chance_ + mirror_chance_, bounce.spread) & (passing_chance_ > 0.0F);
    bounce.direction = select(bounce.passing, specular_.refracted, specular_.reflected);
    bounce.weight = select(bounce.passing, specular_.refracted_share, specular_.reflected_share) *
                    (1.0F / max(select(bounce.passing, passing_chance_, mirror_chance_), tiny));
    bounce.density = 0.0F;
    if (none(bounce.spread)) return bounce;

    const Float gloss_end = spread_chance_ * gloss_chance_;
    const Float hot_end = field_ != nullptr ? mix(gloss_end, spread_chance_, regions_->all_spots) : gloss_end;
    const Float led_end =
        field_ != nullptr ? mix(hot_end, spread_chance_, regions_->bounce_share) : gloss_end;
    const Mask glossy = bounce.spread & (choice < gloss_end),
               hot = except(bounce.spread & (choice < hot_end), glossy),
               led = except(bounce.spread & (choice < led_end), glossy | hot);
    const Float start = select(glossy, 0.0F, select(hot, gloss_end, select(led, hot_end, led_end)));
    const Float end = select(glossy, gloss_end, select(hot, hot_end, select(led, led_end, spread_chance_)));
    random.v = clamp((choice - start) / max(end - start, tiny), 0x1p-24F, 1 - 0x1p-24F);
    LaneVec l = DiffuseLobe::sample({at_.material, {n, view_, n}, bounce.spread}, random);
    if (any(glossy)) l = select(glossy, sample_highlight(at_.material, n, view_, random, glossy), l);
    if (any(hot)) l = select(hot, hot_direction(field_->hot_spots, *regions_, at_.surface.point, random), l);
    if (any(led)) l = select(led, learnt_direction(field_->bounces, regions_->index, random, led), l);
    l = normalized(l);
    const Mask valid = bounce.spread & ((dot(n, l) > 1e-6F) | at_.surface.fibres());
    bounce.density = density(l, valid);
    bounce.direction = select(bounce.spread, l, bounce.direction);
    const Rgb diffuse = matte(l, valid) * dot(n, l);
    const Rgb weight = (diffuse + gloss(l, valid)) * ((1 / pi_f) / bounce.density);
    bounce.weight =
        select(bounce.spread, only(except(valid, at_.surface.fibres() & (bounce.density <= 0.0F)), weight),
               bounce.weight);
    return bounce;
  }

 private:
  const Interaction& at_;
  LaneVec view_;
  SpecularRays specular_;
  Float spread_chance_, mirror_chance_, passing_chance_;
  Float gloss_chance_;  ///< Within the spread part.
  Float glossy_, survival_;
  const LightField* field_ = nullptr;
  const LearntRegions* regions_ = nullptr;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
