target_sources(glint_library PRIVATE
  classic_material.cpp lines.cpp medit.cpp model.cpp model_images.cpp mtl.cpp obj.cpp obj_text.cpp off.cpp
  ply.cpp ply_header.cpp polygons.cpp reader.cpp stl.cpp xyz.cpp)
add_subdirectory(gltf)
target_sources(glint_library PRIVATE
  smoothing_groups.cpp nodes/corner_mesh.cpp nodes/key_curve.cpp nodes/node_model.cpp nodes/rig_builder.cpp
  fbx/document.cpp fbx/geometry.cpp fbx/materials.cpp fbx/records.cpp fbx/scene.cpp fbx/takes.cpp)
target_sources(glint_library PRIVATE
  classic_maps.cpp image_folders.cpp ply_gaussians.cpp twin_faces.cpp udim.cpp up_habits.cpp)
target_sources(glint_library PRIVATE cad/cad.cpp)

glint_optional_library(ZIP libzip "Read the archives of 3MF and ZAE" LATE)
if(GLINT_HAS_ZIP)
  target_sources(glint_library PRIVATE zip_archive.cpp)
endif()
glint_optional_library(PUGIXML pugixml "Read the XML of 3MF and Collada")
if(GLINT_HAS_PUGIXML)
  target_sources(glint_library PRIVATE xml_file.cpp)
  target_sources(glint_library PRIVATE collada/animations.cpp collada/controllers.cpp collada/document.cpp
                                       collada/effects.cpp collada/geometry.cpp collada/scene.cpp
                                       collada/transforms.cpp)
endif()
if(GLINT_HAS_ZIP AND GLINT_HAS_PUGIXML)
  target_sources(glint_library PRIVATE 3mf/layers.cpp 3mf/meshes.cpp 3mf/package.cpp 3mf/properties.cpp
    3mf/inlays.cpp 3mf/plates.cpp 3mf/slicer_paint.cpp 3mf/slicer_project.cpp)
endif()

glint_optional_library(ASSIMP assimp "Read 3DS" LATE)
if(GLINT_HAS_ASSIMP)
  target_sources(glint_library PRIVATE assimp/import.cpp assimp/models.cpp)
endif()
