target_sources(glint_library PRIVATE object.cpp scene.cpp)
target_sources(glint_library PRIVATE normals.cpp subdivide.cpp triangulate.cpp weld.cpp)
