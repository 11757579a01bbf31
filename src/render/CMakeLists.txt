target_sources(glint_library PRIVATE developing.cpp exposure.cpp film.cpp negative_film.cpp probe.cpp renderer.cpp)
