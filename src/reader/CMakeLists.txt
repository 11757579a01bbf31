# The build folder has it where an installation would, but beside the programs.
set(folder libexec/glint)
set(GLINT_READER ${PROJECT_BINARY_DIR}/${folder}/glint-reader CACHE INTERNAL "")
set(GLINT_INSTALL_READERDIR ${CMAKE_INSTALL_LIBEXECDIR}/glint CACHE INTERNAL "")
file(RELATIVE_PATH from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/glint)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/base/reader_place.hpp CONTENT [[
#pragma once

namespace glint {
inline constexpr const char* reader_from_build_folder = "@folder@/glint-reader";
inline constexpr const char* reader_from_installed_programs = "@from_programs@/glint-reader";
}  // namespace glint
]] @ONLY)

add_executable(glint-reader main.cpp)
target_link_libraries(glint-reader PRIVATE glint_internal)
target_compile_definitions(glint-reader PRIVATE $<TARGET_PROPERTY:glint_library,COMPILE_DEFINITIONS>)
set_target_properties(glint-reader PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
add_dependencies(glint glint-reader)
install(TARGETS glint-reader DESTINATION ${GLINT_INSTALL_READERDIR} COMPONENT glint)
