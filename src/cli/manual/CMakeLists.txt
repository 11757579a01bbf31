add_executable(glint_manual_writer completions.cpp main.cpp man_page.cpp)
target_link_libraries(glint_manual_writer PRIVATE glint_cli)
target_compile_options(glint_manual_writer PRIVATE -O0)

# A cross build can run the writer only through an emulator.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  return()
endif()

set(folder ${PROJECT_BINARY_DIR}/manual)
set(files ${folder}/glint.1 ${folder}/glint.bash ${folder}/_glint ${folder}/glint.fish)
file(MAKE_DIRECTORY ${folder})
add_custom_command(OUTPUT ${files} COMMAND glint_manual_writer DEPENDS glint_manual_writer
                   WORKING_DIRECTORY ${folder})
add_custom_target(glint_manual ALL DEPENDS ${files})
add_dependencies(glint_programs glint_manual)

install(FILES ${folder}/glint.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT glint)
install(FILES ${folder}/glint.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME glint COMPONENT glint)
install(FILES ${folder}/glint.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d
        COMPONENT glint)
# Debian's zsh looks in vendor-completions under /usr, and in site-functions elsewhere.
install(CODE "
  set(zsh_folder site-functions)
  if(CMAKE_INSTALL_PREFIX STREQUAL /usr AND EXISTS /etc/debian_version)
    set(zsh_folder vendor-completions)
  endif()" COMPONENT glint)
install(FILES ${folder}/_glint DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/\${zsh_folder} COMPONENT glint)
