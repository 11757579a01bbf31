target_sources(glint_library PRIVATE plain.cpp renderer.cpp)
