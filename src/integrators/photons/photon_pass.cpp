#include "integrators/photons/photon_pass.hpp"

#include "base/parallel.hpp"
#include "integrators/rays/shutter.hpp"
#include "shading/medium_stack.hpp"

namespace glint {
namespace {

/// Of a view's radius. A wider one for gathering would reach beyond the view's photons.
constexpr float widest_share = 0.25F;

/// Whether light may set out within glass or water, where a solid of the index of air turns it.
bool starts_in_medium(const SceneTables& tables, const PhotonSource& source, const std::string& simd) {
  if (!source.center || !tables.uses(feature::unbent)) return false;
  const MediumStack around(GLINT_KERNEL_FOR(simd, media_around)(tables, *source.center));
  return tables.materials->media[around.filling(tables.materials->media)].ior != 1;
}

/// With motion blur, each set of photons is traced at the time of the samples that will look at it.
struct Stage {
  PreparedScene scene;
  PhotonTargets targets;
};

/// Those that get a focus keep the view.
std::vector<PhotonSource> focused(const Stage& stage, const PhotonTarget& view, const PhotonSenders& senders,
                                  std::vector<PhotonSource> sources, const std::string& simd) {
  for_each_in_parallel(sources.size(), [&](std::size_t i) {
    PhotonRun run{sources[i], 0, std::clamp(sources[i].photons / 8, 1U << 11, 1U << 14), true};
    run.source.photons = run.end;
    run.source.view = view;
    bool overshoots = false;
    for (std::size_t target = 0; target < stage.targets.list.size(); ++target)
      overshoots = overshoots || run.source.overshoots_view(stage.targets, target);
    if (!overshoots) return;
    sources[i].focus = find_focus(view, run.end, [&](const std::optional<PhotonTarget>& focus) {
      run.source.focus = focus;
      return GLINT_KERNEL_FOR(simd, trace_photons)(stage.scene, senders, stage.targets, run).trials;
    });
    if (sources[i].focus) sources[i].view = view;
  });
  return sources;
}

/// The maps of the photons and of the strays, of sources that have the same view or none.
std::pair<PhotonMap, PhotonMap> trace_maps(std::span<const Stage> stages, const PhotonSenders& senders,
                                           std::span<const PhotonSource> sources, const std::string& simd) {
  if (sources.empty()) return {};
  constexpr std::uint32_t run_size = 1 << 14;
  const auto times = static_cast<std::uint32_t>(stages.size());
  std::vector<PhotonRun> runs;
  for (const PhotonSource& source : sources) {
    const std::uint32_t at_a_time = source.photons / times;
    for (std::uint32_t first = 0; first < source.photons; first += at_a_time) {
      for (std::uint32_t begin = first; begin < first + at_a_time; begin += run_size)
        runs.push_back({source, begin, std::min(begin + run_size, first + at_a_time)});
    }
  }
  std::vector<std::vector<Photon>> photons(runs.size()), strays(runs.size());
  parallel_chunks(runs.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    const auto& [moment, targets] = stages[runs[i].begin / (runs[i].source.photons / times)];
    if (targets.list.empty()) return;
    PhotonYield yield = GLINT_KERNEL_FOR(simd, trace_photons)(moment, senders, targets, runs[i]);
    photons[i] = std::move(yield.photons);
    strays[i] = std::move(yield.strays);
  });
  const PreparedScene& scene = stages.front().scene;
  const float radius = scene.tables.space.distance(scene.settings.photon_radius);
  const std::uint32_t sets = sources.front().sets;
  const std::optional<PhotonTarget>& view = sources.front().view;
  const float widest = view ? widest_share * view->radius : std::numeric_limits<float>::max();
  return {PhotonMap(photons, sets, radius, widest), PhotonMap(strays, sets, radius, widest)};
}

}  // namespace

PhotonMaps map_photons(const PreparedScene& scene, const PhotonSenders& senders, std::span<const Vec3f> seen,
                       const std::string& simd) {
  const SceneTables& tables = scene.tables;
  std::vector<PhotonSource> sources = list_photon_sources(tables, senders);
  if (sources.empty()) return {};
  const bool in_medium = std::ranges::any_of(
      sources, [&](const PhotonSource& source) { return starts_in_medium(tables, source, simd); });
  const PhotonTargets targets = find_photon_targets(tables, scene.lens.eye, seen, in_medium);
  if (targets.list.empty()) return {};

  share_photons(scene.settings, targets, sources);
  std::vector<Stage> stages;
  for (std::uint32_t set = 0; set < sources.front().sets && !scene.moments.empty(); ++set) {
    const PreparedScene moment = Shutter(scene).instant(set);
    stages.push_back({moment, find_photon_targets(moment.tables, moment.lens.eye, seen, in_medium)});
  }
  if (stages.empty()) stages.push_back({scene, targets});
  PhotonMaps maps;
  for (const PhotonTarget& view : nested_views(scene.lens.eye, seen)) {
    if (tables.space.distance(scene.settings.photon_radius) > widest_share * view.radius) continue;
    std::vector<PhotonSource> aimed, others;
    for (const PhotonSource& source : focused(stages[stages.size() / 2], view, senders, sources, simd))
      (source.focus ? aimed : others).push_back(source);
    if (aimed.empty()) continue;
    auto [own, strays] = trace_maps(stages, senders, aimed, simd);
    maps.parts.push_back(
        {view.center,
         view.radius,
         {std::move(own), std::move(strays), trace_maps(stages, senders, others, simd).first}});
    if (maps.parts.size() > 1) continue;
    // The other maps serve the background.
    for (PhotonSource& source : sources)
      source.photons = std::max(source.photons / source.sets / 4, 1U) * source.sets;
  }
  maps.whole = trace_maps(stages, senders, sources, simd).first;
  return maps;
}

}  // namespace glint
