target_sources(glint_library PRIVATE arrangement.cpp contents.cpp mesh_cut.cpp outline.cpp outline_fill.cpp section.cpp)
