target_sources(glint_library PRIVATE dimensions.cpp geometry_cache.cpp hot_spots.cpp moments.cpp motion.cpp movers.cpp)
target_sources(glint_library PRIVATE
  displacement.cpp emitters.cpp light_field.cpp lens.cpp lights.cpp literal_materials.cpp materials.cpp photon_focus.cpp photon_map.cpp photon_senders.cpp photon_sources.cpp photon_targets.cpp
  direction_table.cpp openings.cpp pixel_filter.cpp prepared_scene.cpp sky_guide.cpp sky_table.cpp volumes.cpp)
target_sources(glint_library PRIVATE fur_growth.cpp strand_objects.cpp)
