target_sources(glint_library PRIVATE
  camera.cpp dressing.cpp framing.cpp indoors.cpp lighting.cpp photo_studio.cpp sight_lines.cpp stage.cpp stance.cpp studio.cpp)
add_subdirectory(parts)
