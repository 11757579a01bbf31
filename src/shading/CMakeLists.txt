target_sources(glint_library PRIVATE light_tree.cpp medium_stack.cpp scene_tables.cpp texture_table.cpp)
glint_kernel_sources(light_patterns.cpp sky.cpp)
glint_kernel_sources(
  coordinates.cpp emitter.cpp enclosure.cpp environment.cpp facets.cpp frosted.cpp fur_roots.cpp haze.cpp image_lookup.cpp layering.cpp
  lights.cpp literal_models.cpp lookups.cpp material_lanes.cpp mixing.cpp presence.cpp
  reflection.cpp relief.cpp sight.cpp specular.cpp textures.cpp vertex_data.cpp visibility.cpp)

target_sources(glint_library PRIVATE volumes/course.cpp volumes/embers.cpp volumes/marching.cpp volumes/matter.cpp
                                     volumes/source.cpp volumes/tracking.cpp)
glint_kernel_sources(volumes/lanes.cpp)
