target_sources(glint_library PRIVATE files.cpp memory.cpp parallel.cpp transform.cpp)
target_sources(glint_library PRIVATE json_writer.cpp)
target_sources(glint_library PRIVATE folders.cpp)
