target_sources(glint_library PRIVATE sample_tracer.cpp guiding/survey.cpp photons/photon_pass.cpp)
glint_kernel_sources(
  guiding/learnt_light.cpp guiding/opening_aim.cpp guiding/sky_aim.cpp
  lighting/back_light.cpp lighting/direct_light.cpp lighting/frosted_light.cpp lighting/light_sources.cpp lighting/shadow_catcher.cpp lighting/skylight.cpp
  observers/guides.cpp observers/light_shares.cpp observers/light_sorting.cpp observers/passes.cpp observers/recording.cpp observers/survey_log.cpp
  path/met_light.cpp path/next_event.cpp path/path.cpp path/refracted_shadows.cpp path/volume_flight.cpp
  photons/photon_starts.cpp photons/photons.cpp
  rays/batch_trace.cpp rays/camera_rays.cpp rays/interaction.cpp rays/regrouping.cpp
  view/edges.cpp view/empty_view.cpp view/outlook.cpp
  whitted/bundle.cpp whitted/pruning.cpp whitted/single_scattering.cpp whitted/volume_light.cpp whitted/whitted.cpp)
