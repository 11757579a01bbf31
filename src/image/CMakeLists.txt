target_sources(glint_library PRIVATE image.cpp)
