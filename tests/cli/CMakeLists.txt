find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Each test_NAME.py runs the real executable, and is the test `cli_NAME`.
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
# A program that links the sanitized library would need the sanitizers' flags too.
if(GLINT_SANITIZE)
  list(FILTER scripts EXCLUDE REGEX "test_install")
endif()
if(NOT TARGET glint-mpi)
  list(FILTER scripts EXCLUDE REGEX "test_mpi")
endif()

foreach(script ${scripts})
  get_filename_component(module ${script} NAME_WE)
  string(REGEX REPLACE "^test_" "cli_" name ${module})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT GLINT_BUILD=${PROJECT_BINARY_DIR})
endforeach()

# So that the examples of the library are linted, and built against this tree too.
foreach(example orbit thumbnail)
  add_executable(example_${example} ${PROJECT_SOURCE_DIR}/docs/example/${example}.cpp)
  target_link_libraries(example_${example} PRIVATE glint::glint)
endforeach()
