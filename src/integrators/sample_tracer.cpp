#include "integrators/sample_tracer.hpp"

#include "integrators/photon_pass.hpp"

namespace glint {

Survey survey_light(const PreparedScene& scene, const std::string& simd) {
  if (scene.settings.integrator != Integrator::path) return {};
  return {map_photons(scene, simd)};
}

std::unique_ptr<SampleTracer> make_sample_tracer(const std::string& simd, const TraceTask& task) {
  if (task.pass != Pass::color) return GLINT_KERNEL_FOR(simd, make_pass_tracer)(task);
  if (task.scene.settings.integrator == Integrator::path)
    return GLINT_KERNEL_FOR(simd, make_path_tracer)(task);
  return GLINT_KERNEL_FOR(simd, make_whitted_tracer)(task);
}

}  // namespace glint
