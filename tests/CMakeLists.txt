find_package(Catch2 REQUIRED)

add_library(glint_test_support STATIC support/main.cpp support/scratch.cpp)
target_include_directories(glint_test_support PUBLIC .)
target_link_libraries(glint_test_support PUBLIC glint_internal Catch2::Catch2)
# The tests' own code does little work, and compiles several times faster unoptimised.
target_compile_options(glint_test_support PUBLIC -O0)

# Makes the executable and the test `test_NAME` from the given sources.
function(glint_add_tests name)
  add_executable(test_${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE glint_test_support)
  add_test(NAME test_${name} COMMAND test_${name})
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(file ${folders})
  get_filename_component(folder ${file} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

# The full-size gallery would take the sanitizers many minutes. test_render draws all of it small.
if(NOT GLINT_SANITIZE)
  add_test(NAME scenes COMMAND glint test scenes WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endif()
