glint_add_tests(base files_test.cpp transform_test.cpp)
