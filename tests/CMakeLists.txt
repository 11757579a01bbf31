find_package(Catch2 REQUIRED)

add_library(glint_test_support STATIC support/main.cpp support/scratch.cpp)
target_include_directories(glint_test_support PUBLIC .)
target_link_libraries(glint_test_support PUBLIC glint_internal Catch2::Catch2)
target_compile_definitions(glint_test_support PUBLIC GLINT_READER_PROGRAM="${GLINT_READER}")
add_dependencies(glint_test_support glint-reader)
# The tests' own code does little work, and compiles several times faster unoptimised.
target_compile_options(glint_test_support PUBLIC -O0)

# Makes the executable and the test `test_NAME` from the given sources. Those after APART run as a second test,
# `test_NAME_apart`, so that another core can take them.
function(glint_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 sources "" "" APART)
  add_executable(test_${name} ${sources_UNPARSED_ARGUMENTS} ${sources_APART})
  target_link_libraries(test_${name} PRIVATE glint_test_support)
  if(NOT sources_APART)
    add_test(NAME test_${name} COMMAND test_${name})
    return()
  endif()
  list(TRANSFORM sources_APART REPLACE "(.*)\\.cpp" "[#\\1]" OUTPUT_VARIABLE tags)
  list(JOIN tags "," any_of_them)
  list(JOIN tags "~" none_of_them)
  add_test(NAME test_${name} COMMAND test_${name} --filenames-as-tags "~${none_of_them}")
  add_test(NAME test_${name}_apart COMMAND test_${name} --filenames-as-tags "${any_of_them}")
  set_tests_properties(test_${name} PROPERTIES COST 1000) # Long, so it starts first.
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
