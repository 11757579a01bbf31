glint_add_tests(api plain_test.cpp renderer_test.cpp)
