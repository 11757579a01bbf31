file(GLOB tables CONFIGURE_DEPENDS lobes/*.cpp)
target_sources(glint_library PRIVATE ${tables})
glint_kernel_sources(fresnel.cpp)
