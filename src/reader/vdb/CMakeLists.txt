option(GLINT_OPENVDB "Read OpenVDB files, if the library is found" ON)
# Debian's package has no file for pkg-config or for find_package's usual search.
find_path(OPENVDB_HEADERS openvdb/openvdb.h)
find_path(OPENVDB_BOOST_HEADERS boost/version.hpp) # Its headers include these.
find_library(OPENVDB_LIBRARY openvdb)
if(NOT GLINT_OPENVDB OR NOT OPENVDB_HEADERS OR NOT OPENVDB_BOOST_HEADERS OR NOT OPENVDB_LIBRARY)
  return()
endif()

glint_add_helper(glint-vdb-reader main.cpp)
target_include_directories(glint-vdb-reader SYSTEM PRIVATE ${OPENVDB_HEADERS} ${OPENVDB_BOOST_HEADERS})
target_link_libraries(glint-vdb-reader PRIVATE ${OPENVDB_LIBRARY})
