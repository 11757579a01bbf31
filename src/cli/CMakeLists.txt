find_package(CLI11 REQUIRED)

add_library(glint_cli STATIC commands.cpp common_options.cpp console.cpp dispatch.cpp help.cpp interrupt.cpp
                             option.cpp parser.cpp words.cpp)
target_link_libraries(glint_cli PUBLIC glint_internal PRIVATE CLI11::CLI11)
# The commands only arrange the library's work, and compile several times faster unoptimised.
target_compile_options(glint_cli PRIVATE -O0)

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

# The commands.
target_sources(glint_cli PRIVATE render_command.cpp progress_bar.cpp)
target_sources(glint_cli PRIVATE check_command.cpp probe_command.cpp descriptions.cpp scene_summary.cpp)
target_sources(glint_cli PRIVATE compare_command.cpp test_command.cpp tolerance_options.cpp)
