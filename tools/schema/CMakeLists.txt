find_package(nlohmann_json 3.9 REQUIRED)

add_executable(glint_schema_writer writer.cpp)
target_link_libraries(glint_schema_writer PRIVATE glint_internal nlohmann_json::nlohmann_json)
target_compile_options(glint_schema_writer PRIVATE -O0)

set(files ${CMAKE_CURRENT_SOURCE_DIR}/structure.json ${PROJECT_SOURCE_DIR}/docs/scene.schema.json)
add_custom_target(schema COMMAND glint_schema_writer write ${files})
add_test(NAME schema_is_current COMMAND glint_schema_writer check ${files})
