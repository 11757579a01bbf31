# What tools/bench builds. Embree is a peer to measure against, and only this program links it.
add_custom_target(glint_bench_programs DEPENDS glint)

add_executable(noise_alarms noise_alarms.cpp)
target_link_libraries(noise_alarms PRIVATE glint_internal)
set_target_properties(noise_alarms PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_package(embree QUIET)
if(embree_FOUND)
  add_executable(versus_embree versus_embree.cpp embree_scene.cpp)
  target_link_libraries(versus_embree PRIVATE glint_internal embree)
  set_target_properties(versus_embree PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(glint_bench_programs versus_embree)
endif()
