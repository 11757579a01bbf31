find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Each test_NAME.py runs the real executable, and is the test `cli_NAME`.
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  get_filename_component(module ${script} NAME_WE)
  string(REGEX REPLACE "^test_" "cli_" name ${module})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT GLINT_BUILD=${PROJECT_BINARY_DIR})
endforeach()
