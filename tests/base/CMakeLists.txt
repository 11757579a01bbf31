glint_add_tests(base files_test.cpp transform_test.cpp utf8_test.cpp packing_test.cpp)
