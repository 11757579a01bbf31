if(NOT TARGET _native)
  return()
endif()

# In the interpreter that the module is built for, and with the harness of the command line's tests.
find_package(Python REQUIRED COMPONENTS Interpreter)
foreach(name data_sets module)
  add_test(NAME python_${name} COMMAND Python::Interpreter -B -m unittest test_${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(python_${name} PROPERTIES ENVIRONMENT
    "GLINT_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_BINARY_DIR}/python:${PROJECT_SOURCE_DIR}/tests/cli")
endforeach()
