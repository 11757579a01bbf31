file(GLOB tables CONFIGURE_DEPENDS lobes/*.cpp)
target_sources(glint_library PRIVATE ${tables})
