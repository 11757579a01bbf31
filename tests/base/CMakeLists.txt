glint_add_tests(base files_test.cpp json_writer_test.cpp transform_test.cpp)
