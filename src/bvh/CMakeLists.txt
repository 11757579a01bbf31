target_sources(glint_library PRIVATE bare_rays.cpp builder.cpp collapse.cpp geometry.cpp glides.cpp primitives.cpp render_space.cpp split.cpp strand_tree.cpp)
glint_kernel_sources(bare_ray_lanes.cpp shortlists.cpp solid_hits.cpp strand_hits.cpp trace.cpp)

# GCC prepares for each loop at length, and those over a leaf's primitives mostly run once. Under a precompiled header
# it would ignore these options.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(GET GLINT_SIMD_TARGETS 0 any_target)
  set_source_files_properties(
    trace.cpp TARGET_DIRECTORY glint_kernels_${any_target} PROPERTIES SKIP_PRECOMPILE_HEADERS ON
    COMPILE_OPTIONS "-fno-tree-pre;-fno-tree-loop-im;-fno-move-loop-invariants;-fno-gcse;-fno-ivopts")
endif()
