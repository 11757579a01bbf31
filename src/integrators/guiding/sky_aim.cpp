#include "integrators/guiding/sky_aim.hpp"

#include "integrators/guiding/learnt_light.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

SkyAim::SkyAim(const TraceTask& task, const LitPoints& at, UInt region, Mask first)
    : task_(task), at_(at), region_(region) {
  const LightField& field = task.survey.field;
  const Mask known = except(at.active, equal(region, 0U));
  Float chance = 1.0F, opening_share = 0.0F;
  for (const int lane : EachLane(known)) {
    chance.set(lane, field.regions[region[lane]].sky_chance);
    opening_share.set(lane, field.sky.opening_shares[region[lane]]);
  }
  const Mask learnt = known & (chance > 0.0F);
  // The noise of a first hit shows most.
  chance = select(first, min(2.0F * chance, 1.0F), chance);
  // The trial paths may have missed a small sun, or a gap.
  if (!task.scene.sky.empty()) chance = max(chance, 0.25F);
  image_chance_ = task.scene.sky.empty() ? 0.0F : select(learnt, 0.5F * chance, chance);
  chance = select(at.active, chance - image_chance_, 0.0F);
  blind_chance_ = select(learnt, 0.0F, chance);
  chance = chance - blind_chance_;
  learnt_chance_ = chance * (1.0F - opening_share);
  opening_chance_ = chance * opening_share;
  if (const Mask aiming = opening_chance_ > 0.0F; any(aiming)) {
    const Mask in_view = openings_.look(field.sky, at.point, at.normal, region, aiming);
    const Float nearness = select(aiming, openings_.nearness(), 0.0F);
    blind_chance_ += opening_chance_ * nearness;
    opening_chance_ = select(in_view, opening_chance_ * (1.0F - nearness), 0.0F);
  }
}

bool SkyAim::is_dark(const EnvironmentRecord& environment) {
  return environment.strength == 0 ||
         (environment.type == Environment::Type::color && environment.color == Color{});
}

void SkyAim::sample(const Sampler& sampler, LightSample& sample) const {
  const Point2 random = sampler.draw(Use::sky);
  sample = {at_.normal, render_reach, zero(), 0.0F};
  // Each way takes a stretch of random.v, so that its own points are well spread.
  Mask sent = no_lanes();
  Float before = 0.0F;
  const auto take = [&](Float chance, const auto& direction_for) GLINT_LAMBDA {
    const Mask own = except(at_.active & (random.v < before + chance), sent);
    if (any(own)) {
      const Point2 place{random.u, min((random.v - before) / max(chance, tiny), 1 - 0x1p-24F)};
      sample.direction = select(own, direction_for(place, own), sample.direction);
    }
    sent |= own;
    before += chance;
  };
  take(opening_chance_,
       [&](const Point2& place, Mask /*own*/) GLINT_LAMBDA { return openings_.direction(place); });
  take(learnt_chance_, [&](const Point2& place, Mask own) GLINT_LAMBDA {
    return learnt_direction(task_.survey.field.sky.directions, region_, place, own);
  });
  take(blind_chance_, [&](const Point2& place, Mask /*own*/) GLINT_LAMBDA {
    return select(dot(at_.normal, at_.normal) > 0.0F,
                  Frame::around(at_.normal).to_world(cosine_direction(place)), cone_direction(place, 2.0F));
  });
  const Mask image_only = before <= 0.0F;
  LightSample of_image = sample;
  take(image_chance_, [&](const Point2& place, Mask own) GLINT_LAMBDA {
    sample_sky(task_.scene, place, own, of_image);
    return of_image.direction;
  });
  if (const Mask mixed = except(sent, image_only); any(mixed)) {
    sample.set_radiance(environment_radiance(task_.scene.tables.environment, sample.direction, mixed),
                        density(sample.direction, mixed), mixed);
  }
  if (const Mask alone = sent & image_only; any(alone)) {
    sample.color = select(alone, of_image.color * (1.0F / image_chance_), sample.color);
    sample.density = select(alone, of_image.density * image_chance_, sample.density);
  }
}

Float SkyAim::density(const LaneVec& direction, Mask active) const {
  Float sum = blind_chance_ * select(dot(at_.normal, at_.normal) > 0.0F,
                                     max(dot(at_.normal, direction), 0.0F) * (1 / pi_f), 0.25F / pi_f);
  if (const Mask led = active & (learnt_chance_ > 0.0F); any(led))
    sum += select(led,
                  learnt_chance_ * learnt_density(task_.survey.field.sky.directions, region_, direction, led),
                  0.0F);
  if (const Mask aimed = active & (opening_chance_ > 0.0F); any(aimed))
    sum += select(aimed, opening_chance_ * openings_.density(direction), 0.0F);
  return sum + image_chance_ * sky_density(task_.scene.sky, direction, active);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
