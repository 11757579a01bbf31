target_sources(glint_library PRIVATE load.cpp nff.cpp nff_polygons.cpp paths.cpp scene_survey.cpp text.cpp)

target_sources(glint_library PRIVATE foreign/materials.cpp foreign/palette.cpp foreign/spectra.cpp foreign/substances.cpp)
add_subdirectory(grids)
add_subdirectory(json)
add_subdirectory(models)
add_subdirectory(mitsuba)
target_sources(glint_library PRIVATE foreign/measured_media.cpp other_renderers.cpp)
target_sources(glint_library PRIVATE file_gate.cpp ies.cpp scanner.cpp signatures.cpp text_window.cpp)
