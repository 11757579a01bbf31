target_sources(glint_library PRIVATE animation.cpp box_mesh.cpp closure.cpp csg_bounds.cpp
          framing.cpp keyframes.cpp scene.cpp studio.cpp)
target_sources(glint_library PRIVATE actors.cpp deformation.cpp indoors.cpp repertoire.cpp rig.cpp sight_lines.cpp)
target_sources(glint_library PRIVATE displacement_bounds.cpp normals.cpp subdivide.cpp triangulate.cpp weld.cpp)
target_sources(glint_library PRIVATE neighbours.cpp photo_studio.cpp shared_transform.cpp splats.cpp stance.cpp
          material.cpp subsurface.cpp)
target_sources(glint_library PRIVATE ../settings/key.cpp ../settings/table.cpp)
