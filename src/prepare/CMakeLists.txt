target_sources(glint_library PRIVATE
  displacement.cpp emitters.cpp lens.cpp lights.cpp materials.cpp photon_map.cpp photon_sources.cpp
  prepared_scene.cpp sky_table.cpp)
