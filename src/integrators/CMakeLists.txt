target_sources(glint_library PRIVATE empty_view.cpp photon_pass.cpp sample_tracer.cpp spectral_tracer.cpp survey.cpp)
glint_kernel_sources(
  batch_trace.cpp bundle.cpp camera_rays.cpp direct_light.cpp interaction.cpp learnt_light.cpp light_sources.cpp met_light.cpp
  next_event.cpp outlook.cpp passes.cpp path.cpp photons.cpp recording.cpp refracted_shadows.cpp
  single_scattering.cpp survey_log.cpp whitted.cpp)
glint_kernel_sources(edges.cpp empty_view_lanes.cpp guides.cpp light_sorting.cpp opening_aim.cpp regrouping.cpp shadow_catcher.cpp sky_aim.cpp)
