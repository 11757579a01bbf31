target_sources(glint_library PRIVATE developing.cpp dimension_ink.cpp probe.cpp renderer.cpp tile_painter.cpp)
