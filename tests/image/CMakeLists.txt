glint_add_tests(image read_test.cpp write_test.cpp)
target_link_libraries(test_image PRIVATE PkgConfig::DEFLATE PkgConfig::OPENEXR)
