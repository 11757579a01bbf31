target_sources(glint_library PRIVATE box_tree.cpp closed_mesh.cpp solid.cpp solid_set.cpp spans.cpp sweep.cpp)
