#include "integrators/sample_tracer.hpp"

#include "integrators/spectral_tracer.hpp"

namespace glint {

std::unique_ptr<SampleTracer> make_sample_tracer(const std::string& simd, const TraceTask& task) {
  if (task.pass != Pass::color) return GLINT_KERNEL_FOR(simd, make_pass_tracer)(task);
  std::unique_ptr<SampleTracer> tracer = task.scene.settings.integrator == Integrator::path
                                             ? GLINT_KERNEL_FOR(simd, make_path_tracer)(task)
                                             : GLINT_KERNEL_FOR(simd, make_whitted_tracer)(task);
  return task.scene.tables.uses(feature::dispersion) ? with_dispersion(std::move(tracer)) : std::move(tracer);
}

}  // namespace glint
