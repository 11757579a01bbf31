target_sources(glint_library PRIVATE brightness.cpp denoise.cpp layer_filter.cpp recipes.cpp)
glint_kernel_sources(noise.cpp smoothing.cpp)
