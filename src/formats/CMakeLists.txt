add_subdirectory(json)
add_subdirectory(models)
