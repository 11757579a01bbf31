glint_add_tests(compare comparison_test.cpp perceptual_test.cpp)
