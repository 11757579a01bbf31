find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

# The build folder's python/ is fit for PYTHONPATH.
set(package ${CMAKE_CURRENT_BINARY_DIR}/glint)
file(MAKE_DIRECTORY ${package})
file(GLOB scripts CONFIGURE_DEPENDS glint/*.py glint/*.pyi glint/py.typed)
foreach(script ${scripts})
  configure_file(${script} ${package}/ COPYONLY)
endforeach()
file(CREATE_LINK ../../libexec/glint ${package}/helpers SYMBOLIC)

pybind11_add_module(_native NO_EXTRAS module.cpp)
target_link_libraries(_native PRIVATE glint::glint)
target_link_options(_native PRIVATE -Wl,--exclude-libs,ALL)
target_compile_definitions(_native PRIVATE GLINT_VERSION="${PROJECT_VERSION}")
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
add_dependencies(_native glint-reader)

if(SKBUILD)
  # A wheel brings its own helpers.
  set(destination glint)
  get_property(helpers GLOBAL PROPERTY GLINT_HELPERS)
  add_dependencies(_native ${helpers})
  install(TARGETS ${helpers} DESTINATION glint/helpers COMPONENT python)
else()
  set(destination lib/python3/dist-packages/glint)
  file(RELATIVE_PATH to_helpers ${CMAKE_INSTALL_PREFIX}/${destination} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/glint)
  file(CREATE_LINK ${to_helpers} ${CMAKE_CURRENT_BINARY_DIR}/helpers SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/helpers DESTINATION ${destination} COMPONENT python)
endif()
install(TARGETS _native DESTINATION ${destination} COMPONENT python)
install(FILES ${scripts} DESTINATION ${destination} COMPONENT python)

# The module fits one minor version of Python.
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
set(GLINT_PYTHON_DEPENDS "python3 (>= 3.${Python_VERSION_MINOR}~), python3 (<< 3.${next_minor})" PARENT_SCOPE)
