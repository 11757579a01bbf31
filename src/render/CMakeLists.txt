target_sources(glint_library PRIVATE developing.cpp probe.cpp renderer.cpp tile_painter.cpp)
