if(GLINT_HAS_PUGIXML)
  target_sources(glint_library PRIVATE
    analytic.cpp colors.cpp curves.cpp distance_grid.cpp document.cpp element.cpp emitters.cpp materials.cpp media.cpp
    meshes.cpp mitsuba.cpp motion.cpp ply_attributes.cpp sensor.cpp serialized.cpp shapes.cpp textures.cpp
    transforms.cpp)
endif()
