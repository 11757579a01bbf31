# Not find_package: Debian's files for it ask for every module, and for libraries that are not installed.
option(GLINT_CAD "Read STEP and IGES, if Open CASCADE is found" ON)
find_path(OCCT_INCLUDE_DIR STEPCAFControl_Reader.hxx PATH_SUFFIXES opencascade)
if(NOT GLINT_CAD OR NOT OCCT_INCLUDE_DIR)
  return()
endif()

add_library(glint_occt INTERFACE)
target_include_directories(glint_occt SYSTEM INTERFACE ${OCCT_INCLUDE_DIR})
# Version 7.8 renamed the translators.
find_library(OCCT_STEP_LIBRARY TKDESTEP)
if(OCCT_STEP_LIBRARY)
  target_link_libraries(glint_occt INTERFACE TKDESTEP TKDEIGES)
else()
  target_link_libraries(glint_occt INTERFACE TKXDESTEP TKXDEIGES TKSTEP TKIGES)
endif()
target_link_libraries(glint_occt INTERFACE TKXSBase TKXCAF TKLCAF TKCDF TKMesh TKTopAlgo TKBRep TKG3d TKMath TKernel)

glint_add_helper(glint-cad-reader assembly.cpp documents.cpp facets.cpp main.cpp rims.cpp)
target_link_libraries(glint-cad-reader PRIVATE glint_occt)
