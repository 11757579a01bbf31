target_sources(glint_library PRIVATE light_table.cpp material_table.cpp stage.cpp texture_table.cpp)
glint_kernel_sources(
  coordinates.cpp image_lookup.cpp lights.cpp material_lanes.cpp reflection.cpp reflection_sampling.cpp
  specular.cpp textures.cpp vertex_data.cpp visibility.cpp)
