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

# Makes a helper program from its main source and any further ones.
function(glint_add_helper name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE glint_internal)
  target_compile_definitions(${name} PRIVATE $<TARGET_PROPERTY:glint_library,COMPILE_DEFINITIONS>)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/glint)
  set_property(GLOBAL APPEND PROPERTY GLINT_HELPERS ${name})
  add_dependencies(glint_programs ${name})
  install(TARGETS ${name} DESTINATION ${GLINT_INSTALL_READERDIR} COMPONENT glint)
endfunction()

glint_add_helper(glint-reader main.cpp)
add_dependencies(glint glint-reader)

# Each folder holds the helper for one large library, and makes it only if that is found.
file(GLOB helpers CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(file ${helpers})
  get_filename_component(helper ${file} DIRECTORY)
  add_subdirectory(${helper})
endforeach()
