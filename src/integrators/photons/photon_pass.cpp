#include "integrators/photons/photon_pass.hpp"

#include "base/parallel.hpp"
#include "integrators/rays/shutter.hpp"
#include "shading/medium_stack.hpp"

namespace glint {
namespace {

/// Whether light may set out within glass or water, where a solid of the index of air turns it.
bool starts_in_medium(const SceneTables& tables, const PhotonSource& source, const std::string& simd) {
  if (!source.center || !tables.uses(feature::unbent)) return false;
  const MediumStack around(GLINT_KERNEL_FOR(simd, media_around)(tables, *source.center));
  return tables.materials->media[around.filling(tables.materials->media)].ior != 1;
}

}  // namespace

PhotonMap map_photons(const PreparedScene& scene, const PhotonSenders& senders, std::span<const Vec3f> seen,
                      const std::string& simd) {
  const SceneTables& tables = scene.tables;
  std::vector<PhotonSource> sources = list_photon_sources(tables, senders);
  if (sources.empty()) return {};
  const bool in_medium = std::ranges::any_of(
      sources, [&](const PhotonSource& source) { return starts_in_medium(tables, source, simd); });
  const PhotonTargets targets = find_photon_targets(tables, scene.lens.eye, seen, in_medium);
  if (targets.list.empty()) return {};

  share_photons(scene.settings, targets, sources);
  // With motion blur, each set of photons is traced at the time of the samples that will look at it.
  const std::uint32_t times = scene.moments.empty() ? 1 : sources.front().sets;
  constexpr std::uint32_t run_size = 1 << 14;
  std::vector<PhotonRun> runs;
  for (const PhotonSource& source : sources) {
    const std::uint32_t at_a_time = source.photons / times;
    for (std::uint32_t first = 0; first < source.photons; first += at_a_time) {
      for (std::uint32_t begin = first; begin < first + at_a_time; begin += run_size)
        runs.push_back({source, begin, std::min(begin + run_size, first + at_a_time)});
    }
  }
  std::vector<std::pair<const PreparedScene*, PhotonTargets>> stages;
  for (std::uint32_t set = 0; set < times && !scene.moments.empty(); ++set) {
    const Shutter shutter(scene);
    const PreparedScene& moment = shutter.moment(set, shutter.groups() / 2);
    stages.emplace_back(&moment, find_photon_targets(moment.tables, moment.lens.eye, seen, in_medium));
  }
  if (stages.empty()) stages.emplace_back(&scene, targets);
  std::vector<std::vector<Photon>> parts(runs.size());
  parallel_chunks(runs.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    const auto& [moment, aimed_at] = stages[runs[i].begin / (runs[i].source.photons / times)];
    if (!aimed_at.list.empty())
      parts[i] = GLINT_KERNEL_FOR(simd, trace_photons)(*moment, senders, aimed_at, runs[i]);
  });
  return {parts, sources.front().sets, tables.space.distance(scene.settings.photon_radius)};
}

}  // namespace glint
