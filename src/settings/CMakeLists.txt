target_sources(glint_library PRIVATE color_text.cpp key.cpp statements.cpp table.cpp)
