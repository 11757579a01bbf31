target_sources(glint_library PRIVATE photon_pass.cpp sample_tracer.cpp)
glint_kernel_sources(
  batch_trace.cpp camera_rays.cpp direct_light.cpp light_sources.cpp passes.cpp path.cpp photons.cpp recording.cpp
  whitted.cpp)
glint_kernel_sources(guides.cpp light_sorting.cpp shadow_catcher.cpp)
