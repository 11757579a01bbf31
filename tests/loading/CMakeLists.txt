glint_add_tests(loading animation_test.cpp errors_test.cpp json_test.cpp nff_test.cpp objects_test.cpp
                scene_test.cpp schema_test.cpp settings_test.cpp solids_test.cpp text_test.cpp)
target_compile_definitions(test_loading PRIVATE GLINT_SCHEMA="${PROJECT_SOURCE_DIR}/docs/scene.schema.json"
                                                GLINT_FUZZ_SEEDS="${PROJECT_SOURCE_DIR}/tests/fuzz/seeds")
find_package(nlohmann_json REQUIRED)
target_link_libraries(test_loading PRIVATE nlohmann_json::nlohmann_json)
add_subdirectory(${PROJECT_SOURCE_DIR}/tools/schema schema)
target_sources(test_loading PRIVATE spectra_test.cpp)
if(GLINT_HAS_PUGIXML)
  target_sources(test_loading PRIVATE mitsuba_test.cpp)
endif()
