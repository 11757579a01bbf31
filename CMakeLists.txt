cmake_minimum_required(VERSION 3.22)
project(glint VERSION 0.3.0 DESCRIPTION "A fast, reproducible CPU ray tracer" LANGUAGES C CXX)

option(GLINT_MPI "Build glint-mpi if MPI is found" ON)
option(GLINT_PYTHON "Build the Python module" OFF)
option(GLINT_BENCH "Build the programs of tools/bench" OFF)
option(GLINT_TESTS "Build the tests" OFF)
option(GLINT_UNITY "Compile many sources as one, for a much faster cold build" ON)
option(GLINT_FEW_READERS "Leave the larger readers out of a build of one instruction set" OFF)
option(GLINT_WERROR "Treat warnings as errors" OFF)
option(GLINT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/tools/cmake)
include(CompilerSettings)
include(GNUInstallDirs)
include(OptionalLibraries)

find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
include(EigenHeaders)

# Each folder of src/ adds its own sources and dependencies to this one library.
add_library(glint_library STATIC)
add_library(glint::glint ALIAS glint_library)
set_target_properties(glint_library PROPERTIES OUTPUT_NAME glint EXPORT_NAME glint)
target_compile_features(glint_library PUBLIC cxx_std_20)
target_include_directories(glint_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_include_directories(glint_library PRIVATE src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(glint_library PRIVATE fmt::fmt TBB::tbb)

# For the command line, the tests and the tools, which also see the headers in src/.
add_library(glint_internal INTERFACE)
target_include_directories(glint_internal INTERFACE src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(glint_internal INTERFACE glint_library fmt::fmt TBB::tbb)

# A build of one instruction set is a quick one, for this machine alone. In it, the commands and what else only
# arranges the library's work are not optimised, and compile several times faster.
if(GLINT_ONLY_SIMD OR GLINT_SANITIZE)
  set(GLINT_SHELL_OPTIONS -O0)
endif()
# What loads scenes compiles in three quarters of the time, and takes up to half as long again over a large file.
if(GLINT_ONLY_SIMD AND CMAKE_BUILD_TYPE STREQUAL Release)
  set(GLINT_LOADING_OPTIONS -O1 -fstrict-aliasing)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND GLINT_LOADING_OPTIONS -finline-small-functions -fno-tree-pta -fno-ipa-modref -fno-thread-jumps)
  endif()
endif()
# So such a build is completed before it is installed or packaged.
if(GLINT_ONLY_SIMD)
  install(CODE "
    execute_process(COMMAND \"${CMAKE_COMMAND}\" -DGLINT_ONLY_SIMD= \"${PROJECT_BINARY_DIR}\" COMMAND_ERROR_IS_FATAL ANY)
    execute_process(COMMAND \"${CMAKE_COMMAND}\" --build \"${PROJECT_BINARY_DIR}\" COMMAND_ERROR_IS_FATAL ANY)"
    ALL_COMPONENTS)
endif()

# Others declare their kernels with a function of src/simd. Ninja compiles in this order, so the commands come first:
# last, they would leave all cores but one idle.
file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*/CMakeLists.txt)
list(TRANSFORM lists REPLACE "/CMakeLists.txt" "" OUTPUT_VARIABLE folders)
list(REMOVE_ITEM folders src/cli src/simd)
foreach(folder src/cli src/simd ${folders})
  add_subdirectory(${folder})
endforeach()

if(GLINT_PYTHON)
  add_subdirectory(python)
endif()

include(Install)
include(Packaging)

if(GLINT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(GLINT_BENCH)
  add_subdirectory(tools/benchmark)
endif()

if(GLINT_UNITY)
  include(Batches)
endif()
