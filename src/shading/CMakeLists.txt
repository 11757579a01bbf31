target_sources(glint_library PRIVATE scene_tables.cpp sheen_table.cpp texture_table.cpp)
glint_kernel_sources(
  coordinates.cpp environment.cpp image_lookup.cpp layers.cpp lights.cpp lookups.cpp material_lanes.cpp reflection.cpp
  relief.cpp sight.cpp specular.cpp textures.cpp vertex_data.cpp visibility.cpp)
