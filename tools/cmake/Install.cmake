# The components are `glint` (the program), `dev` (the library), `mpi` and `python`. src/cli installs the programs.
include(CMakePackageConfigHelpers)

install(FILES README.md CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT glint)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT glint)
install(FILES docs/scene.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/glint COMPONENT glint)
install(FILES tools/desktop/glint.thumbnailer DESTINATION ${CMAKE_INSTALL_DATADIR}/thumbnailers COMPONENT glint)
install(FILES tools/desktop/glint.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages COMPONENT glint)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/glint)
install(TARGETS glint_library EXPORT glintTargets COMPONENT dev INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/glint DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} COMPONENT dev)
install(EXPORT glintTargets NAMESPACE glint:: DESTINATION ${package_folder} COMPONENT dev)

# The package finds each imported target that the library links, in the way that this build did.
get_target_property(libraries glint_library LINK_LIBRARIES)
list(REMOVE_DUPLICATES libraries)
foreach(library ${libraries})
  if(library MATCHES "^PkgConfig::(.+)")
    string(APPEND find_dependencies
           "pkg_check_modules(${CMAKE_MATCH_1} REQUIRED QUIET IMPORTED_TARGET ${${CMAKE_MATCH_1}_MODULE_NAME})\n")
  elseif(library MATCHES "^([A-Za-z0-9_]+)::")
    string(APPEND find_dependencies "find_dependency(${CMAKE_MATCH_1})\n")
  endif()
endforeach()

set(staging ${PROJECT_BINARY_DIR}/package)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/glintConfig.cmake.in ${staging}/glintConfig.cmake
                              INSTALL_DESTINATION ${package_folder} PATH_VARS GLINT_INSTALL_READERDIR)
write_basic_package_version_file(${staging}/glintConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${staging}/glintConfig.cmake ${staging}/glintConfigVersion.cmake DESTINATION ${package_folder}
        COMPONENT dev)
