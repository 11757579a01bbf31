# Read by cpack. A .deb must name a maintainer: that is whoever makes it.
if(CPACK_GENERATOR STREQUAL DEB AND NOT CPACK_DEBIAN_PACKAGE_MAINTAINER)
  foreach(key name email)
    execute_process(COMMAND git config user.${key} WORKING_DIRECTORY ${CPACK_GLINT_SOURCE_DIR}
                    OUTPUT_VARIABLE ${key} OUTPUT_STRIP_TRAILING_WHITESPACE)
  endforeach()
  if(NOT name OR NOT email)
    message(FATAL_ERROR "A .deb needs a maintainer: set git's user.name and user.email, or pass "
                        "-D 'CPACK_DEBIAN_PACKAGE_MAINTAINER=NAME <EMAIL>'")
  endif()
  set(CPACK_DEBIAN_PACKAGE_MAINTAINER "${name} <${email}>")
endif()

# dpkg-shlibdeps sees only the libraries that are linked, not those that glint loads when it needs them.
if(CPACK_GENERATOR STREQUAL DEB AND CPACK_GLINT_LATE_LIBRARIES)
  execute_process(COMMAND dpkg-query --search ${CPACK_GLINT_LATE_LIBRARIES} OUTPUT_VARIABLE owners
                  COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE ":[^\n]*" "" owners "${owners}")
  string(STRIP "${owners}" owners)
  string(REPLACE "\n" ", " CPACK_DEBIAN_GLINT_PACKAGE_DEPENDS "${owners}")
endif()
