target_sources(glint_library PRIVATE renderer.cpp)
