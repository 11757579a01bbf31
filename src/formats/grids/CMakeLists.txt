target_sources(glint_library PRIVATE grid_file.cpp look.cpp nrrd.cpp nrrd_header.cpp sequence.cpp vdb.cpp vol.cpp)
