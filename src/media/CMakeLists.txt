target_sources(glint_library PRIVATE flame_color.cpp grid.cpp)
