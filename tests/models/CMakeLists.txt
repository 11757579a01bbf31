glint_add_tests(models
  gltf_material_test.cpp gltf_test.cpp mesh_test.cpp mtl_test.cpp obj_test.cpp other_formats_test.cpp
  lines_test.cpp ply_test.cpp point_cloud_test.cpp stance_test.cpp)
target_sources(test_models PRIVATE fbx_test.cpp)
target_compile_definitions(test_models PRIVATE GLINT_SEEDS="${PROJECT_SOURCE_DIR}/tests/fuzz/seeds")
target_link_libraries(test_models PRIVATE PkgConfig::DEFLATE)
if(GLINT_HAS_ASSIMP)
  target_sources(test_models PRIVATE assimp_test.cpp)
endif()

target_sources(test_models PRIVATE grids_test.cpp)
target_compile_definitions(test_models PRIVATE GLINT_SEEDS="${PROJECT_SOURCE_DIR}/tests/fuzz/seeds")

target_sources(test_models PRIVATE gltf_animation_test.cpp gltf_compression_test.cpp gltf_picture_test.cpp)
foreach(library DRACO MESHOPT WEBP)
  target_compile_definitions(test_models PRIVATE $<$<BOOL:${GLINT_HAS_${library}}>:GLINT_HAS_${library}>)
endforeach()
if(GLINT_HAS_ZIP AND GLINT_HAS_PUGIXML)
  target_sources(test_models PRIVATE collada_rig_test.cpp collada_test.cpp three_mf_test.cpp)
endif()
