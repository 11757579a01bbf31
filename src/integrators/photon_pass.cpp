#include "integrators/photon_pass.hpp"

#include "base/parallel.hpp"

namespace glint {

PhotonMap map_photons(const PreparedScene& scene, const std::string& simd) {
  constexpr std::size_t run = 1 << 14;
  std::vector<Photon> photons;
  std::uint32_t sets = 1;
  for (const PhotonSource& source : plan_photons(scene.tables, scene.settings, scene.lens.eye)) {
    sets = source.sets;
    std::vector<std::vector<Photon>> runs((source.photons + run - 1) / run);
    parallel_chunks(source.photons, run, [&](std::size_t begin, std::size_t end) {
      runs[begin / run] = GLINT_KERNEL_FOR(simd, trace_photons)(scene, source, begin, end);
    });
    for (const std::vector<Photon>& part : runs) photons.insert(photons.end(), part.begin(), part.end());
  }
  return {photons, sets, scene.tables.space.distance(scene.settings.photon_radius)};
}

}  // namespace glint
