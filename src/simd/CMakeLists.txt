find_package(hwy REQUIRED)

# Highway's names. target.cpp chooses among the same at run time.
set(targets SCALAR)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND targets SSE4 AVX2 AVX3)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  list(APPEND targets NEON)
endif()
set(GLINT_ONLY_SIMD "" CACHE STRING "The one instruction set to build, as tools/run does at first; empty for all")
set(GLINT_KERNEL_OPTIONS "" CACHE STRING "Compiler options for the kernels alone")
if(GLINT_ONLY_SIMD)
  set(targets ${GLINT_ONLY_SIMD})
endif()
set(GLINT_SIMD_TARGETS ${targets} CACHE INTERNAL "")

# In a header, so that adding an instruction set leaves most of the library as it is.
list(GET targets 0 stand_in)
foreach(target SCALAR SSE4 AVX2 AVX3 NEON)
  if(target IN_LIST targets)
    string(APPEND header "#define GLINT_BUILT_${target} N_${target}\n")
    string(APPEND built "true, ")
  else()
    string(APPEND header "#define GLINT_BUILT_${target} N_${stand_in}\n")
    string(APPEND built "false, ")
  endif()
endforeach()
string(APPEND header "#define GLINT_BUILT_TARGETS ${built}\n")
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/simd/built_targets.hpp CONTENT "@header@" @ONLY)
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
  target_compile_options(glint_kernels_${target} PRIVATE ${GLINT_KERNEL_OPTIONS})
  if(GLINT_SANITIZE)
    # These checks pin every inlined temporary to the stack, which makes compiling several times slower.
    target_compile_options(
      glint_kernels_${target} PRIVATE -O1 -fno-sanitize=null,alignment,vptr -fno-sanitize-address-use-after-scope)
  endif()
  target_sources(glint_library PRIVATE $<TARGET_OBJECTS:glint_kernels_${target}>)
endforeach()

if(NEON IN_LIST targets)
  # Highway's pragma asks for AES, and GCC does not apply it to implicit constructors. No AES code results.
  target_compile_options(glint_kernels_NEON PRIVATE -march=armv8-a+crypto)
endif()

# Compiles the given sources once for each instruction set.
function(glint_kernel_sources)
  foreach(target ${GLINT_SIMD_TARGETS})
    target_sources(glint_kernels_${target} PRIVATE ${ARGN})
  endforeach()
endfunction()
