target_sources(glint_library PRIVATE listed_camera.cpp part_list.cpp)
target_sources(glint_library PRIVATE fillings.cpp
  actors.cpp animation.cpp box_mesh.cpp closure.cpp csg_bounds.cpp deformation.cpp displacement_bounds.cpp keyframes.cpp
  material.cpp neighbours.cpp normals.cpp repertoire.cpp rig.cpp scene.cpp shared_transform.cpp splats.cpp subdivide.cpp
  subsurface.cpp texture.cpp strands.cpp fur.cpp triangulate.cpp weld.cpp)
target_sources(glint_library PRIVATE daylight.cpp light.cpp particle_flight.cpp particles.cpp photometry.cpp sky_data.cpp)
target_sources(glint_library PRIVATE gaussians.cpp troupe.cpp)
