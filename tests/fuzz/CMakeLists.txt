option(GLINT_FUZZ "Build only the file readers, for libFuzzer; see tools/fuzz" OFF)

# Always declared, so that clang-tidy sees it, but only tools/fuzz builds it.
add_executable(fuzz_readers EXCLUDE_FROM_ALL mutator.cpp readers.cpp)
target_include_directories(fuzz_readers PRIVATE ..)
target_link_libraries(fuzz_readers PRIVATE glint_internal PkgConfig::DEFLATE)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)

if(GLINT_FUZZ)
  get_target_property(sources glint_library SOURCES)
  list(FILTER sources INCLUDE REGEX "src/(base|formats|formula|image|media|scene|settings|stage)/[a-z0-9_/]+\\.cpp$")
  set_property(TARGET glint_library PROPERTY SOURCES ${sources})
  target_compile_options(glint_library PUBLIC -fsanitize=fuzzer-no-link)
endif()
