#include "integrators/whitted/pruning.hpp"

#include "integrators/rays/endurance.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A full tree of `whole_bounces` fits the budget.
constexpr std::uint32_t whole_bounces = 10, ray_budget = 2U << whole_bounces;

/// About one level of an 8-bit image.
constexpr float faint_weight = 1.0F / 256;

int first_watched_depth(const PreparedScene& scene) {
  // Blended layers and the boundaries of haze add rays at no cost in depth.
  if (scene.tables.uses(feature::blended | feature::scattering)) return 0;
  if (!scene.settings.max_depth) return whole_bounces;
  const bool outgrows =
      scene.tables.uses(feature::transmission) && *scene.settings.max_depth > static_cast<int>(whole_bounces);
  return outgrows ? 0 : std::numeric_limits<int>::max();
}

}  // namespace

Pruning::Pruning(const BatchTrace& trace) : trace_(trace), first_depth_(first_watched_depth(trace.scene)) {}

void Pruning::prune(const RayPacket& packet, std::uint32_t stream, UInt bounces, const Rgb& shares,
                    Branches& branches) {
  spent_.resize(SampleBatch::capacity);
  const UInt spent = BatchTrace::read(spent_.data(), packet);
  if (trace_.scene.settings.max_depth) {
    drop(spent, branches);
  } else if (any(except(packet.active, (bounces < whole_bounces) & (spent < ray_budget)))) {
    end_unseen(packet, packet.active & equal(bounces, whole_bounces), branches);
    thin_out(trace_.sampler(packet, stream), spent, bounces, shares, branches);
  }
  for (const Mask children : {branches.reflecting, branches.refracting}) {
    for (const int lane : EachLane(children)) ++spent_[packet.slot[lane]];
  }
}

/// A tree that has spent its budget stops branching, and at twice as many rays it ends.
void Pruning::drop(UInt spent, Branches& branches) const {
  auto& [reflected_weight, refracted_weight, reflecting, refracting] = branches;
  const int wanted = count(reflecting) + count(refracting);
  const Mask reflection_heavier = max_component(reflected_weight) > max_component(refracted_weight);
  const Mask must_choose = except(reflecting & refracting, spent < ray_budget);
  const Mask alive = spent < 2 * ray_budget;
  reflecting = alive & except(reflecting, except(must_choose, reflection_heavier));
  refracting = alive & except(refracting, must_choose & reflection_heavier);
  trace_.counts.dropped += wanted - count(reflecting) - count(refracting);
}

/// To follow these further would show nothing, but would move stored references by a level here and there:
/// the first 1/200 of a sample that is left (by default), and light that has entered a ball's very rim and
/// circles within.
void Pruning::end_unseen(const RayPacket& packet, Mask deepest, Branches& branches) {
  ended_.resize(SampleBatch::capacity);
  const Float reflected = max_component(branches.reflected_weight),
              refracted = max_component(branches.refracted_weight);
  const Float both = reflected + refracted;
  const float least = std::min(trace_.scene.settings.min_weight, RenderSettings().min_weight);
  const Mask circles =
      ~equal(packet.media, 0U) & (refracted > 0.0F) & (2.0F * reflected > refracted) & (both < 200 * least);
  const Mask is_small = BatchTrace::read(ended_.data(), packet) + both < 20 * least;
  const Mask ending = deepest & (branches.reflecting | branches.refracting) & (circles | is_small);
  for (const int lane : EachLane(except(ending, circles))) ended_[packet.slot[lane]] += both[lane];
  branches.reflecting = except(branches.reflecting, ending);
  branches.refracting = except(branches.refracting, ending);
}

/// Loses no light on average: a faint ray goes one way by chance, with the weight of both.
void Pruning::thin_out(const Sampler& sampler, UInt spent, UInt bounces, const Rgb& shares,
                       Branches& branches) const {
  auto& [reflected_weight, refracted_weight, reflecting, refracting] = branches;
  const Mask deep = ~(bounces < whole_bounces);
  // A surface that gives back more than it gets would make an endless tree infinitely bright.
  const Float scale = select(deep, 1.0F / max(max_component(shares), 1.0F), 1.0F);
  const Float reflected = select(reflecting, max_component(reflected_weight) * scale, 0.0F);
  const Float both = reflected + select(refracting, max_component(refracted_weight) * scale, 0.0F);
  // The further a tree outgrows its budget, the more rays count as faint, and then the faintest also end.
  const Float faint = faint_weight * square(square(max(to_float(spent) * (1.0F / ray_budget), 1.0F)));
  const Float survival = min(endurance(trace_.scene.settings, bounces),
                             select(spent < 2 * ray_budget, 1.0F, 16.0F * both / faint));
  const Mask choosing = reflecting & refracting & (both < faint) & (deep | ~(spent < ray_budget));
  const Float reflected_chance = select(choosing, reflected / both, 1.0F);
  const Float refracted_chance = select(choosing, 1.0F - reflected_chance, 1.0F);

  const Point2 random = sampler.draw(Use::bounce);
  const Mask alive = random.v < survival, reflects = random.u < reflected_chance;
  reflecting &= alive & reflects;
  refracting = alive & except(refracting, choosing & reflects);
  reflected_weight = reflected_weight * (scale / max(survival * reflected_chance, tiny));
  refracted_weight = refracted_weight * (scale / max(survival * refracted_chance, tiny));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
