target_sources(glint_library PRIVATE
  accessor.cpp alpha_modes.cpp animations.cpp buffers.cpp document.cpp draco.cpp extensions.cpp lights.cpp
  materials.cpp meshes.cpp meshopt.cpp node_tree.cpp nodes.cpp primitive.cpp textures.cpp value.cpp)

glint_optional_library(DRACO draco "Read glTF meshes that are compressed with Draco")
if(GLINT_HAS_DRACO)
  target_sources(glint_library PRIVATE draco_stream.cpp)
endif()

# meshoptimizer has no pkg-config file.
option(GLINT_MESHOPT "Read glTF data that is compressed with meshopt, if meshoptimizer is found" ON)
set(GLINT_HAS_MESHOPT OFF CACHE INTERNAL "")
if(GLINT_MESHOPT)
  find_package(meshoptimizer CONFIG QUIET)
endif()
if(GLINT_MESHOPT AND meshoptimizer_FOUND)
  set_target_properties(meshoptimizer::meshoptimizer PROPERTIES IMPORTED_GLOBAL ON)
  target_link_libraries(glint_library PRIVATE meshoptimizer::meshoptimizer)
  target_compile_definitions(glint_library PRIVATE GLINT_HAS_MESHOPT)
  set(GLINT_HAS_MESHOPT ON CACHE INTERNAL "")
endif()
