target_sources(glint_library PRIVATE paths.cpp text.cpp)

add_subdirectory(json)
add_subdirectory(models)
target_sources(glint_library PRIVATE scanner.cpp)
