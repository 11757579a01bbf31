set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# A fused multiply-add rounds once where a multiply and an add round twice, and only some CPUs have it.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra -Wpedantic -Wshadow)
add_compile_options(-Wno-missing-field-initializers)
# For all alike, as some libraries ask for it and a precompiled header must agree.
add_compile_options(-pthread)
# So that the library can go into a shared one. Calls within it stay direct, and can still be inlined.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)

# GCC collects its garbage from 128 MB on, which takes a tenth of a large batch's time. The unit is kB.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(--param=ggc-min-heapsize=1200000)
endif()

# Or GCC copies a kernel's structs 16 bytes at a time, and each load of a whole vector from them must wait. It uses
# no wider moves than a function's own instruction set has.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=512 GLINT_HAS_WIDE_MOVES)
if(GLINT_HAS_WIDE_MOVES)
  add_compile_options(-mmove-max=512 -mstore-max=512)
endif()

if(GLINT_WERROR)
  add_compile_options(-Werror)
endif()

if(GLINT_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow)
  add_compile_options(${sanitizers} -fno-sanitize-recover=all -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
endif()
