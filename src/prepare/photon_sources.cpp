#include "prepare/photon_sources.hpp"

#include <numeric>

#include "base/stop.hpp"

namespace glint {
namespace {

constexpr int max_photon_sets = 32;

/// For a lamp, about the solid angle of the target over pi. For a sun, its area over pi.
double apparent_size(const std::optional<Vec3f>& lamp, const PhotonTarget& target) {
  const double sine = target.radius / (lamp ? std::max(length(target.center - *lamp), target.radius) : 1.0);
  return sine * sine;
}

/// About how much of a light falls on the targets that matter.
double caught_light(const PhotonSource& source, const PhotonTargets& targets) {
  stop_if_asked();
  const LightBound& bound = source.bound;
  double total = 0;
  for (const PhotonTarget& target : targets.list) {
    const double area = static_cast<double>(target.radius) * target.radius;
    total += target.relevance * (bound.steady * area + bound.falling * apparent_size(source.center, target));
  }
  return total;
}

}  // namespace

bool PhotonSource::overshoots_view(const PhotonTargets& targets, std::size_t target) const {
  return view && (target >= targets.bounded ||
                  (center && length(targets.list[target].center - *center) < targets.list[target].radius) ||
                  apparent_size(center, targets.list[target]) > 4 * apparent_size(center, *view));
}

PhotonAim::PhotonAim(const PhotonSource& source, const PhotonTargets& targets)
    : targets_(targets), focus_(source.focus), sun_(!source.center), before_{0} {
  const std::optional<Vec3f>& lamp = source.center;
  double sizes = 0, count = 0;
  for (const PhotonTarget& target : targets.list) {
    sizes += target.relevance * apparent_size(lamp, target);
    count += target.relevance;
  }
  double focus_chance = focus_ ? 0.9 : 0;
  for (std::size_t i = 0; focus_ && i < targets.list.size(); ++i) {
    if (!source.overshoots_view(targets, i)) focus_chance = 0.5;
  }
  // Of the rest, half go by the targets' apparent sizes, and half evenly, so that small ones get enough.
  const double half = (1 - focus_chance) / 2;
  for (const PhotonTarget& target : targets.list)
    before_.push_back(before_.back() +
                      half * target.relevance * (apparent_size(lamp, target) / sizes + 1 / count));
  if (focus_) before_.push_back(1);
}

std::size_t PhotonAim::pick(float random) const {
  return std::upper_bound(before_.begin() + 1, before_.end() - 1, random) - before_.begin() - 1;
}

double PhotonAim::density(std::size_t index, std::size_t aimed, Vec3f origin, Vec3f direction) const {
  const PhotonTarget& sphere = target(index);
  const Vec3 to_center = sphere.center.as<double>() - origin.as<double>();
  const Vec3 aside = cross(to_center, direction.as<double>());
  const double square_radius = static_cast<double>(sphere.radius) * sphere.radius;
  const double square_sine = square_radius / dot(to_center, to_center),
               chance = before_[index + 1] - before_[index];
  if (!sun_ && square_sine >= 1) return chance / (4 * pi);
  const bool through =
      dot(aside, aside) <= square_radius && (sun_ || dot(to_center, direction.as<double>()) > 0);
  if (!through && index != aimed) return 0.0;
  return chance / (sun_ ? pi * square_radius : 2 * pi * square_sine / (1 + std::sqrt(1 - square_sine)));
}

PhotonAim::Weight PhotonAim::weight(std::size_t aimed, std::size_t owner, Vec3f origin,
                                    Vec3f direction) const {
  const std::size_t focus = targets_.list.size();
  if (aimed != owner && aimed != focus) return {};
  const double by_owner = owner < focus ? density(owner, aimed, origin, direction) : 0,
               by_focus = focus_ ? density(focus, aimed, origin, direction) : 0;
  return {static_cast<float>(1 / (by_owner + by_focus)), by_focus > 0};
}

std::vector<PhotonSource> list_photon_sources(const SceneTables& tables, const PhotonSenders& senders) {
  using enum PhotonSource::Kind;
  std::vector<PhotonSource> sources;
  for (std::uint32_t i = 0; i < tables.lights.size(); ++i) {
    if (senders.has_light(i))
      sources.push_back({light, i, tables.lights[i].center(), tables.lights[i].bound()});
  }
  for (std::uint32_t i = 0; i < senders.objects.size(); ++i)
    sources.push_back({object, i, senders.objects[i].bound.center, senders.objects[i].bound});
  // A disc that faces the light gets four times the mean over all directions.
  if (!senders.sky.empty()) sources.push_back({sky, 0, std::nullopt, {.steady = 4 * senders.sky.mean()}});
  return sources;
}

void share_photons(const RenderSettings& settings, const PhotonTargets& targets,
                   std::span<PhotonSource> sources) {
  const std::uint32_t sets =
      std::bit_floor(static_cast<std::uint32_t>(std::min(settings.samples, max_photon_sets)));
  // Of many lights, most lie far from any glass.
  constexpr std::size_t few = 4;
  std::vector<double> shares(sources.size(), 1);
  for (std::size_t i = 0; sources.size() > few && i < sources.size(); ++i)
    shares[i] = std::clamp(caught_light(sources[i], targets), 1e-100, 1e100);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    sources[i].sets = sets;
    sources[i].photons =
        std::max(static_cast<std::uint32_t>(settings.photons * shares[i] / total) / sets, 1U) * sets;
  }
}

}  // namespace glint
