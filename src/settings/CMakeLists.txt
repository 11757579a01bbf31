target_sources(glint_library PRIVATE key.cpp statements.cpp table.cpp)
