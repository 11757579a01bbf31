#include "prepare/photon_sources.hpp"

namespace glint {
namespace {

constexpr std::size_t max_targets = 32;
constexpr int max_photon_sets = 32;

PhotonTarget target_around(const Bounds& bounds) {
  return {bounds.center().as<float>(), static_cast<float>(std::max(length(bounds.size()) / 2, 1e-6)), 0};
}

/// `everything` stands in for planes, which have no bounds.
std::vector<PhotonTarget> find_targets(const SceneTables& tables, const Bounds& everything) {
  const std::vector<std::uint32_t> features = tables.object_features();
  std::vector<PhotonTarget> targets;
  Bounds together;
  bool planes = false;
  for (std::size_t i = 0; i < features.size(); ++i) {
    if ((features[i] & (feature::mirror | feature::transmission)) == 0) continue;
    const Placement& placement = tables.geometry->placements[i];
    planes = planes || std::holds_alternative<Plane>(placement.shape) ||
             (std::holds_alternative<Csg>(placement.shape) && placement.bounds.empty());
    if (placement.bounds.empty()) continue;
    together.include(placement.bounds);
    targets.push_back(target_around(placement.bounds));
    if (const auto* sphere = std::get_if<Sphere>(&placement.shape);
        sphere != nullptr && placement.instance < 0) {
      targets.back().radius = static_cast<float>(sphere->placed(placement.to_render).radius);
    }
  }
  if (targets.size() > max_targets) targets = {target_around(together)};
  if (planes) {
    targets.push_back(target_around(everything));
    targets.back().radius *= 2;
  }
  return targets;
}

/// Half of the photons go by the targets' apparent sizes, and half evenly, so that small ones get enough.
void share_out(const LightRecord& light, std::vector<PhotonTarget>& targets) {
  const std::optional<Vec3f> lamp = light.center();
  float total = 0;
  for (PhotonTarget& target : targets) {
    const float distance = lamp ? std::max(length(target.center - *lamp), target.radius) : 1;
    target.chance = (target.radius / distance) * (target.radius / distance);
    total += target.chance;
  }
  for (PhotonTarget& target : targets)
    target.chance =
        0.5F * target.chance / std::max(total, 1e-30F) + 0.5F / static_cast<float>(targets.size());
}

}  // namespace

bool sends_photons(const LightRecord& light, const RenderSettings& settings) {
  if (settings.photons == 0 || settings.caustics == Caustics::paths) return false;
  return !light.has_surface || settings.caustics == Caustics::photons;
}

std::vector<PhotonSource> plan_photons(const SceneTables& tables, const RenderSettings& settings, Vec3f eye) {
  const auto senders = static_cast<std::uint32_t>(std::ranges::count_if(
      tables.lights, [&](const LightRecord& light) { return sends_photons(light, settings); }));
  if (senders == 0 || !tables.uses(feature::mirror | feature::transmission)) return {};
  Bounds everything;
  everything.include(eye.as<double>());
  everything.include(Bounds{Vec3::all(-1), Vec3::all(1)});
  for (const Placement& placement : tables.geometry->placements) everything.include(placement.bounds);
  std::vector<PhotonTarget> targets = find_targets(tables, everything);
  if (targets.empty()) return {};

  const std::uint32_t sets =
      std::bit_floor(static_cast<std::uint32_t>(std::min(settings.samples, max_photon_sets)));
  const std::uint32_t photons = std::max(settings.photons / senders / sets, 1U) * sets;
  std::vector<PhotonSource> sources;
  for (std::uint32_t i = 0; i < tables.lights.size(); ++i) {
    if (!sends_photons(tables.lights[i], settings)) continue;
    share_out(tables.lights[i], targets);
    sources.push_back({i, photons, sets, targets, static_cast<float>(2 * length(everything.size()))});
  }
  return sources;
}

}  // namespace glint
