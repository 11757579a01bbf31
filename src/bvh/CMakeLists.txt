target_sources(glint_library PRIVATE builder.cpp geometry.cpp primitives.cpp render_space.cpp split.cpp)
glint_kernel_sources(trace.cpp)
