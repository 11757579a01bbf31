target_sources(glint_library PRIVATE
  classic_material.cpp medit.cpp model.cpp model_images.cpp mtl.cpp obj.cpp obj_text.cpp off.cpp
  ply.cpp ply_header.cpp polygons.cpp reader.cpp stl.cpp)
add_subdirectory(gltf)

option(GLINT_ASSIMP "Read Collada, FBX and 3MF through Assimp, if it is found" ON)
if(GLINT_ASSIMP)
  pkg_check_modules(ASSIMP IMPORTED_TARGET GLOBAL assimp)
endif()
if(GLINT_ASSIMP AND ASSIMP_FOUND)
  target_sources(glint_library PRIVATE assimp.cpp)
  target_link_libraries(glint_library PRIVATE PkgConfig::ASSIMP)
else()
  target_sources(glint_library PRIVATE assimp_absent.cpp)
endif()
