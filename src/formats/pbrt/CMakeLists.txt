target_sources(glint_library PRIVATE
  assembly.cpp colors.cpp context.cpp curves.cpp lights.cpp loop.cpp materials.cpp media.cpp meshes.cpp
  nanovdb.cpp nurbs.cpp parser.cpp pbrt.cpp quadrics.cpp state.cpp statement.cpp textures.cpp view.cpp world.cpp)
