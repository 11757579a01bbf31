find_package(nlohmann_json 3.9 REQUIRED)

target_sources(
  glint_library
  PRIVATE assets.cpp convert.cpp course.cpp csg_builder.cpp
          document.cpp environment.cpp expansion.cpp fields.cpp lexer.cpp lights.cpp
          materials.cpp meshes.cpp names.cpp overrides.cpp parse.cpp parts.cpp scene_reader.cpp settings.cpp
          shapes.cpp strands.cpp syntax_check.cpp textures.cpp tokens.cpp transforms.cpp value.cpp volumes.cpp)
target_sources(glint_library PRIVATE particles.cpp)
# Header-only, so users of the installed library do not need it.
target_link_libraries(glint_library PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_sources(glint_library PRIVATE camera_list.cpp)
