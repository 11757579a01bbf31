target_sources(glint_library PRIVATE canvas.cpp exposure.cpp film.cpp pass_files.cpp stored_negative.cpp)
