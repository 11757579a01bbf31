file(GLOB tables CONFIGURE_DEPENDS lobes/*.cpp)
target_sources(glint_library PRIVATE ${tables})
glint_kernel_sources(coat_table.cpp facet_set.cpp fibre.cpp fresnel.cpp principled.cpp single_bounce.cpp)
