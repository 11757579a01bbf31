target_sources(glint_library PRIVATE film.cpp probe.cpp renderer.cpp)
