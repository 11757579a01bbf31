find_package(hwy REQUIRED)

# Highway's names. target.cpp chooses among the same at run time.
set(targets SCALAR)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND targets SSE4 AVX2 AVX3)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  list(APPEND targets NEON)
endif()
set(GLINT_SKIP_SIMD "" CACHE STRING "Instruction sets to leave out for a quicker build, such as SSE4;AVX2")
list(REMOVE_ITEM targets ${GLINT_SKIP_SIMD})
set(GLINT_SIMD_TARGETS ${targets} CACHE INTERNAL "")

set(built true)
foreach(target SSE4 AVX2 AVX3 NEON)
  if(target IN_LIST targets)
    target_compile_definitions(glint_library PRIVATE GLINT_BUILT_${target}=N_${target})
    string(APPEND built ",true")
  else()
    target_compile_definitions(glint_library PRIVATE GLINT_BUILT_${target}=N_SCALAR)
    string(APPEND built ",false")
  endif()
endforeach()
target_compile_definitions(glint_library PRIVATE GLINT_BUILT_TARGETS=${built})
target_sources(glint_library PRIVATE target.cpp)

# Kernels get their instruction set from Highway's pragmas and not from -m flags, so that no inline function
# of the standard library is ever compiled with instructions that the CPU may lack.
foreach(target ${targets})
  add_library(glint_kernels_${target} OBJECT)
  target_include_directories(
    glint_kernels_${target} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(glint_kernels_${target} PUBLIC hwy::hwy)
  target_compile_definitions(
    glint_kernels_${target} PUBLIC GLINT_KERNEL HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=HWY_${target}
                                   HWY_DISABLE_PCLMUL_AES HWY_IS_DEBUG_BUILD=0)
  if(GLINT_SANITIZE)
    # These checks pin every inlined temporary to the stack, which makes compiling several times slower.
    target_compile_options(
      glint_kernels_${target} PRIVATE -O1 -fno-sanitize=null,alignment,vptr -fno-sanitize-address-use-after-scope)
  endif()
  # Parsing Highway's headers takes longer than compiling most kernels.
  set_target_properties(glint_kernels_${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_sources(glint_library PRIVATE $<TARGET_OBJECTS:glint_kernels_${target}>)
endforeach()

if(NEON IN_LIST targets)
  # Highway's pragma asks for AES, and GCC does not apply it to implicit constructors. No AES code results.
  target_compile_options(glint_kernels_NEON PRIVATE -march=armv8-a+crypto)
endif()

# Compiles the given sources once for each instruction set.
function(glint_kernel_sources)
  get_filename_component(group ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  foreach(target ${GLINT_SIMD_TARGETS})
    target_sources(glint_kernels_${target} PRIVATE ${ARGN})
    set_source_files_properties(
      ${ARGN} TARGET_DIRECTORY glint_kernels_${target} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
