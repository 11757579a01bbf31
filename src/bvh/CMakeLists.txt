target_sources(glint_library PRIVATE bare_rays.cpp builder.cpp collapse.cpp geometry.cpp primitives.cpp render_space.cpp split.cpp)
glint_kernel_sources(bare_ray_lanes.cpp shortlists.cpp solid_hits.cpp trace.cpp)
