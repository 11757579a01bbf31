# What makes a cold build short. Each translation unit parses Eigen and the standard library, and instantiates and
# optimises the same templates again, which costs more than most folders' own code. So the library is compiled in a few
# large batches, over one precompiled header. Names in anonymous namespaces must be unique within a batch.

# glint_large_batch(NAME PATTERN [OPTION...]): takes the library's remaining sources whose paths below src/ match.
function(glint_large_batch name pattern)
  get_target_property(sources glint_library SOURCES)
  foreach(source ${sources})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR}/src OUTPUT_VARIABLE path)
    get_source_file_property(own_definitions ${source} COMPILE_DEFINITIONS)
    if(path MATCHES "^(${pattern}).*\\.cpp$" AND NOT own_definitions)
      string(APPEND text "#include \"${source}\"\n")
      list(REMOVE_ITEM sources ${source})
    endif()
  endforeach()
  set(batch ${PROJECT_BINARY_DIR}/batches/src_${name}.cpp)
  file(CONFIGURE OUTPUT ${batch} CONTENT "@text@" @ONLY)
  set_property(TARGET glint_library PROPERTY SOURCES ${sources} ${batch})
  set_source_files_properties(${batch} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(ARGN)
    set_source_files_properties(${batch} PROPERTIES COMPILE_OPTIONS "${ARGN}" SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()

# Of several copies of an inline function the linker keeps the first, so the unoptimised batch comes last.
glint_large_batch(models "formats/models/")
glint_large_batch(formats "formats/|formula/")
glint_large_batch(pixel_loops "compare/(flip|image_pair|ssim|windows)|image/(display|png_writer)"
                  $<$<CONFIG:Release>:-O3> -fno-trapping-math)
glint_large_batch(images "base/|image/|compare/")
glint_large_batch(engine "(bvh|denoise|integrators|prepare|render|scene|shading|shapes|simd|solids)/")
glint_large_batch(batches "batch/|suite/" -O0)

# The header has a target of its own so that the kernels need not wait for the library.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/batches/empty.cpp CONTENT "")
add_library(glint_headers OBJECT ${PROJECT_BINARY_DIR}/batches/empty.cpp)
set_target_properties(glint_headers PROPERTIES UNITY_BUILD OFF)
target_precompile_headers(glint_headers PRIVATE
  <algorithm> <array> <atomic> <bit> <charconv> <cmath> <filesystem> <functional> <map> <memory> <numbers> <optional>
  <set> <span> <string> <unordered_map> <variant> <vector> <Eigen/Geometry>)
target_precompile_headers(glint_library REUSE_FROM glint_headers)
foreach(target ${GLINT_SIMD_TARGETS})
  # These have options of their own, which the header would have to share.
  if(NOT GLINT_SANITIZE AND NOT target STREQUAL NEON)
    target_precompile_headers(glint_kernels_${target} REUSE_FROM glint_headers)
  endif()
endforeach()
