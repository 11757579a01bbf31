target_sources(glint_library PRIVATE
  files.cpp folders.cpp memory.cpp parallel.cpp pixel_area.cpp transform.cpp utf8.cpp version.cpp)
set_source_files_properties(version.cpp TARGET_DIRECTORY glint_library
  PROPERTIES COMPILE_DEFINITIONS GLINT_VERSION="${PROJECT_VERSION}")

target_sources(glint_library PRIVATE isolation.cpp job_server.cpp late_library.cpp packing.cpp reader_process.cpp)
target_link_libraries(glint_library PRIVATE ${CMAKE_DL_LIBS})
target_sources(glint_library PRIVATE container.cpp replacement.cpp spelling.cpp stop.cpp ticker.cpp)
