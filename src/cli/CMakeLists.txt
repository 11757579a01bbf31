find_package(CLI11 REQUIRED)

add_library(glint_cli STATIC commands.cpp common_options.cpp console.cpp dispatch.cpp help.cpp interrupt.cpp
                             option.cpp parser.cpp words.cpp)
target_link_libraries(glint_cli PUBLIC glint_internal PRIVATE CLI11::CLI11)
target_compile_definitions(glint_cli PRIVATE GLINT_VERSION="${PROJECT_VERSION}")
# The commands only arrange the library's work, and compile several times faster unoptimised.
target_compile_options(glint_cli PRIVATE -O0)

add_executable(glint main.cpp)
target_link_libraries(glint PRIVATE glint_cli)
set_target_properties(glint PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The commands.
target_sources(glint_cli PRIVATE compare_command.cpp test_command.cpp tolerance_options.cpp)
