target_sources(glint_library PRIVATE elementary.cpp evaluate.cpp noise.cpp parser.cpp program.cpp zeros.cpp)
