glint_kernel_sources(
  camera_rays.cpp direct_light.cpp kernel.cpp light_sources.cpp passes.cpp path.cpp photons.cpp recording.cpp
  whitted.cpp)
