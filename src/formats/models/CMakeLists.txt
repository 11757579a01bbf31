target_sources(glint_library PRIVATE model.cpp reader.cpp stl.cpp)
