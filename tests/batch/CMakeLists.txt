glint_add_tests(batch batch_test.cpp)
