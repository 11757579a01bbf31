target_sources(glint_library PRIVATE object.cpp scene.cpp)
