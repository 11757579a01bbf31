glint_add_tests(compare comparison_test.cpp noise_test.cpp perceptual_test.cpp)
