target_sources(glint_library PRIVATE
  canvas.cpp developing.cpp exposure.cpp film.cpp negative_film.cpp probe.cpp renderer.cpp tile_painter.cpp)
