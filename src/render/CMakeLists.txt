target_sources(
  glint_library
  PRIVATE displacement.cpp emitters.cpp film.cpp lens.cpp photon_map.cpp photon_sources.cpp prepared_scene.cpp
          probe.cpp renderer.cpp simd_target.cpp sky_table.cpp)
