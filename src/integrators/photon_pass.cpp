#include "integrators/photon_pass.hpp"

#include "base/parallel.hpp"
#include "shading/medium_stack.hpp"

namespace glint {

PhotonMap map_photons(const PreparedScene& scene, std::span<const Vec3f> seen, const std::string& simd) {
  const SceneTables& tables = scene.tables;
  if (!tables.uses(feature::mirror | feature::transmission)) return {};
  bool any_sends = false, in_medium = false;
  for (const LightRecord& light : tables.lights) {
    if (!sends_photons(light, scene.settings)) continue;
    any_sends = true;
    if (const std::optional<Vec3f> center = light.center(); center && tables.uses(feature::unbent)) {
      const MediumStack around(GLINT_KERNEL_FOR(simd, media_around)(tables, *center));
      in_medium = in_medium || tables.materials.media[around.filling(tables.materials.media)].ior != 1;
    }
  }
  if (!any_sends) return {};
  const PhotonTargets targets = find_photon_targets(tables, scene.lens.eye, seen, in_medium);
  if (targets.list.empty()) return {};

  constexpr std::uint32_t run_size = 1 << 14;
  std::vector<PhotonRun> runs;
  for (const PhotonSource& source : share_photons(tables, scene.settings, targets)) {
    for (std::uint32_t begin = 0; begin < source.photons; begin += run_size)
      runs.push_back({source, begin, std::min(begin + run_size, source.photons)});
  }
  std::vector<std::vector<Photon>> parts(runs.size());
  parallel_chunks(runs.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    parts[i] = GLINT_KERNEL_FOR(simd, trace_photons)(scene, targets, runs[i]);
  });
  std::vector<Photon> photons;
  for (const std::vector<Photon>& part : parts) photons.insert(photons.end(), part.begin(), part.end());
  return {photons, runs.front().source.sets, tables.space.distance(scene.settings.photon_radius)};
}

}  // namespace glint
