find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

add_library(glint_cli STATIC
  camera_file.cpp check_command.cpp commands.cpp common_options.cpp compare_command.cpp console.cpp descriptions.cpp dispatch.cpp
  help.cpp interrupt.cpp json_output.cpp option.cpp parser.cpp pipes.cpp probe_command.cpp progress_bar.cpp
  render_command.cpp render_usage.cpp scene_summary.cpp setting_options.cpp suite_output.cpp test_command.cpp tolerance_options.cpp words.cpp)
target_link_libraries(glint_cli PUBLIC glint_internal PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
if(GLINT_SHELL_OPTIONS)
  target_compile_options(glint_cli PUBLIC ${GLINT_SHELL_OPTIONS})
  # Of several copies of an inline function or template the linker keeps the first, and shared libraries use the
  # program's. So the library's optimised copies go in front of all objects, and these stay private.
  target_link_options(glint_cli INTERFACE -Wl,--whole-archive $<TARGET_FILE:glint_library> -Wl,--no-whole-archive
                                          -Wl,--exclude-libs,$<TARGET_FILE_NAME:glint_cli>)
endif()

add_executable(glint main.cpp)
target_link_libraries(glint PRIVATE glint_cli)
set_target_properties(glint PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS glint COMPONENT glint)

# What tools/run builds: all that is installed.
add_custom_target(glint_programs DEPENDS glint)

add_subdirectory(manual)
if(GLINT_MPI)
  add_subdirectory(mpi)
endif()
