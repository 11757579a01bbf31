# `cpack` in the build folder makes one .deb a component, so that plain glint does not depend on MPI.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/PackageFields.cmake)
set(CPACK_GLINT_SOURCE_DIR ${PROJECT_SOURCE_DIR})
get_property(CPACK_GLINT_LATE_LIBRARIES GLOBAL PROPERTY GLINT_LATE_LIBRARIES)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_GLINT_PACKAGE_NAME glint)
set(CPACK_DEBIAN_GLINT_DESCRIPTION "Renders scenes and models from the command line, and compares images.")

set(CPACK_DEBIAN_MPI_DESCRIPTION "Divides a render between the ranks of an MPI job.")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "glint (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_MPI_PACKAGE_RECOMMENDS mpi-default-bin)

set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-glint)
set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
set(CPACK_DEBIAN_PYTHON_DESCRIPTION "The Python module.")
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "glint (= ${PROJECT_VERSION}), python3-numpy, ${GLINT_PYTHON_DEPENDS}")

set(CPACK_DEBIAN_DEV_PACKAGE_NAME libglint-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The static library, its headers and its CMake package.")
file(STRINGS tools/packages libraries REGEX "^build (lib|pkgconf)")
list(TRANSFORM libraries REPLACE "^build " "")
list(REMOVE_ITEM libraries libcli11-dev)
list(PREPEND libraries "glint (= ${PROJECT_VERSION})")  # For glint-reader.
list(JOIN libraries ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS)

include(CPack)
