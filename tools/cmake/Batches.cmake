# What makes a cold build short. Each translation unit parses Eigen and the standard library, and instantiates and
# optimises the same templates again, which costs more than most folders' own code. So sources are compiled in a few
# large batches, over one precompiled header. Names in anonymous namespaces must be unique within a batch.
# CMake's UNITY_BUILD would leave out every source that has options of its own, and can give a batch none.

# The library's batches, with a pattern for the paths that each takes. The first match counts.
set(glint_library_batches
    formats src/formats/models/gltf/draco_stream # The helper program needs it.
    readers "src/formats/((foreign|mitsuba|pbrt|models/(3mf|collada|fbx|gltf))/|models/xml_file)"
    formats "src/(formats|formula|settings)/"
    images "src/(base|compare|image)/"
    scenes "src/prepare/(dimensions|geometry_cache|lens|lights|.*materials|moments|motion|movers|prepared_scene)"
    engine "src/(bvh|denoise|film|integrators|media|prepare|render|shading|shapes|simd|solids)/"
    shell "src/(batch|suite)/"
    scenes src/)

# Sets `batch` for a path in the project. Other targets have a batch for each folder of src/, or else each folder.
function(glint_choose_batch target path)
  string(REGEX MATCH "^src/[^/]+|^.*/" folder ${path})
  string(REGEX REPLACE "/$" "" name ${folder})
  string(REPLACE src/materials src/shading name ${name}) # Too small for a batch.
  while(target STREQUAL glint_library AND glint_library_batches)
    list(POP_FRONT glint_library_batches candidate pattern)
    if(path MATCHES "^${pattern}")
      set(name src/${candidate})
      break()
    endif()
  endwhile()
  string(MAKE_C_IDENTIFIER ${name} name)
  set(batch ${name} PARENT_SCOPE)
endfunction()

function(glint_batch_target target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(target_folder ${target} SOURCE_DIR)
  foreach(source ${sources})
    if(source MATCHES "\\.cpp$")
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${target_folder} NORMALIZE)
      get_source_file_property(definitions ${source} TARGET_DIRECTORY ${target} COMPILE_DEFINITIONS)
    endif()
    if(NOT source MATCHES "\\.cpp$" OR definitions)
      list(APPEND parts ${source})
      continue()
    endif()
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE path)
    glint_choose_batch(${target} ${path})
    get_source_file_property(options ${source} TARGET_DIRECTORY ${target} COMPILE_OPTIONS)
    if(options)
      string(MD5 hash "${options}")
      string(SUBSTRING ${hash} 0 4 hash)
      string(APPEND batch _${hash})
    elseif(batch STREQUAL src_shell)
      set(options ${GLINT_SHELL_OPTIONS})
    elseif(batch MATCHES "^src_(readers?|formats|scenes)$")
      set(options ${GLINT_LOADING_OPTIONS})
    endif()
    list(APPEND batches ${batch})
    string(APPEND ${batch}_text "#include \"${source}\"\n")
    set(${batch}_options ${options})
  endforeach()

  # Of several copies of an inline function the linker keeps the first, so the least optimised batches are last.
  list(REMOVE_DUPLICATES batches)
  foreach(late src_scenes src_formats src_readers src_shell)
    if(late IN_LIST batches)
      list(REMOVE_ITEM batches ${late})
      list(APPEND batches ${late})
    endif()
  endforeach()
  if(GLINT_FEW_READERS AND GLINT_ONLY_SIMD)
    list(REMOVE_ITEM batches src_readers)
    string(APPEND src_formats_text "#include \"${PROJECT_SOURCE_DIR}/src/formats/left_out.cpp\"\n")
  endif()
  foreach(batch ${batches})
    set(file ${PROJECT_BINARY_DIR}/batches/${target}/${batch}.cpp)
    file(CONFIGURE OUTPUT ${file} CONTENT "@${batch}_text@" @ONLY)
    list(APPEND parts ${file})
    if(${batch}_options)
      set_source_files_properties(${file} TARGET_DIRECTORY ${target}
                                  PROPERTIES COMPILE_OPTIONS "${${batch}_options}" SKIP_PRECOMPILE_HEADERS ON)
    endif()
  endforeach()
  set_property(TARGET ${target} PROPERTY SOURCES ${parts})
endfunction()

function(glint_batch_targets_below folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target ${targets})
    get_target_property(type ${target} TYPE)
    if(NOT type MATCHES "INTERFACE_LIBRARY|UTILITY")
      glint_batch_target(${target})
    endif()
  endforeach()
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(subfolder ${subfolders})
    glint_batch_targets_below(${subfolder})
  endforeach()
endfunction()

glint_batch_targets_below(${PROJECT_SOURCE_DIR})

# The header has a target of its own so that the kernels need not wait for the library.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/batches/empty.cpp CONTENT "")
add_library(glint_headers OBJECT ${PROJECT_BINARY_DIR}/batches/empty.cpp)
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
