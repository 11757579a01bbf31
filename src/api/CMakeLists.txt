target_sources(glint_library PRIVATE moves.cpp plain.cpp renderer.cpp)
